// Rewrites docs/commands.md:  node scripts/run-ts.js scripts/command-reference.ts
import { join } from "node:path";
import { writeFileAtomic } from "../src/system/atomic-file.ts";
import { packageRoot } from "../src/system/package-root.ts";
import { renderCommandReference } from "./render-command-reference.ts";

writeFileAtomic(join(packageRoot, "docs/commands.md"), await renderCommandReference());
