import { readdirSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../system/package-root.ts";

/** Each file in src/cli/commands is the command of that name. */
export const commandNames: readonly string[] = readdirSync(join(packageRoot, "src/cli/commands"))
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length))
  .sort();
