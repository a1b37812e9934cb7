import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { recipeText } from "../support/recipes.ts";
import { hasTools } from "../support/requirements.ts";
import { temporarySandbox } from "../support/temporary.ts";

const bottom = recipeText(
  `directory: "src",
  versions: [{ version: "1" }],
  provides: ["base"],
  install: ({ copyToPrefix }) => copyToPrefix("*", "lib"),
  libs: ({ prefix, virtual, parameters }) => [\`\${prefix}/lib/lib\${virtual}_\${parameters}.so\`],
  setupDependentBuildEnvironment: (env) => env.set("FROM_BOTTOM", "typescript")`,
  "generic",
);

const middle = `import os
from spack.package import *

class Middle(Package):
    has_code = False
    version("1")
    depends_on("base")
    depends_on("bottom", patches=[patch("note.patch")])

    def install(self, spec, prefix):
        with open(join_path(prefix, "seen"), "w") as seen:
            print(spec["base:fast"].libs.link_flags, os.environ["FROM_BOTTOM"], file=seen)

    @property
    def libs(self):
        return LibraryList([join_path(self.prefix, "libfrom_python.so")])
`;

const top = recipeText(
  `hasCode: false,
  versions: [{ version: "1" }],
  dependencies: ["middle"],
  async install({ prefix, dependency, run }) {
    const { names } = await dependency("middle").libs();
    await run("tee", [prefix + "/seen"], { input: names.join() });
  }`,
  "generic",
);

describe.runIf(hasTools("python3", "patch"))("a graph in both languages", () => {
  it("passes libraries, variables and patches between them", async () => {
    const sandbox = temporarySandbox({
      ".spack/repos.yaml": "repos:\n  site: ../site\n",
      "site/repo.yaml": "repo:\n  namespace: site\n",
      "site/packages/bottom/package.ts": bottom,
      "site/packages/bottom/src/note": "plain\n",
      "site/packages/middle/package.py": middle,
      "site/packages/middle/note.patch": "--- a/note\n+++ b/note\n@@ -1 +1 @@\n-plain\n+patched\n",
      "site/packages/top/package.ts": top,
    });
    await sandbox.tspack("install", "top");
    const installed = async (name: string, file: string) =>
      readFileSync(join(await sandbox.tspack("location", "-i", name), file), "utf8");
    expect(await installed("bottom", "lib/note")).toBe("patched\n");
    expect(await installed("middle", "seen")).toBe("-lbase_fast typescript\n");
    expect(await installed("top", "seen")).toBe("from_python");
  });
});
