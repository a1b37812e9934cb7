import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { sha256 } from "../../support/archives.ts";
import { hasTools } from "../../support/requirements.ts";
import { installedNames, installedText, scripted, site } from "../install/site.ts";
import { pythonRecipe, releaseOf, upstream } from "./upstream.ts";

const main = releaseOf("tool-1.0", { text: "one\n" });
const data = releaseOf("data", { table: "42\n" });
const PATCH = "--- a/text\n+++ b/text\n@@ -1 +1,2 @@\n one\n+two\n";
const files = { "tool-1.0.tar.gz": main, "data.tar.gz": data };

const RECIPES = {
  TypeScript: (url: string) =>
    scripted(
      `cp text data/table "$1"`,
      {
        url: `${url}/tool-{version}.tar.gz`,
        versions: [{ version: "1.0", sha256: sha256(main) }],
        resources: [{ name: "data", url: `${url}/data.tar.gz`, sha256: sha256(data) }],
        patches: ["two.patch"],
      },
      `patch: ({ replaceInFile }) => replaceInFile("text", "two", "two three"),`,
    ),
  Python: (url: string) =>
    pythonRecipe(
      "Tool",
      `    url = "${url}/tool-1.0.tar.gz"
    version("1.0", sha256="${sha256(main)}")
    resource(name="data", url="${url}/data.tar.gz", sha256="${sha256(data)}")
    patch("two.patch")
    def patch(self):
        filter_file("two", "two three", "text")
    def install(self, spec, prefix):
        install("text", prefix)`,
    ),
};
const patchFile = { "repo/packages/tool/two.patch": PATCH };

describe.runIf(hasTools("python3", "patch"))("the steps before a build", () => {
  it.each(Object.entries(RECIPES))(
    "can be taken one by one with a %s recipe",
    async (_, recipeAt) => {
      const { url, requests } = await upstream(files);
      const sandbox = site({ tool: recipeAt(url) }, patchFile);
      await sandbox.tspack("fetch", "tool");
      const stage = /Staged tool in (.*)/.exec(await sandbox.tspack("stage", "tool"))![1];
      const text = join(stage, "spack-src/text");
      expect(readFileSync(text, "utf8")).toBe("one\n");
      expect(existsSync(join(stage, "spack-src/data/table"))).toBe(true);

      for (const command of ["patch", "patch", "stage"]) await sandbox.tspack(command, "tool");
      expect(readFileSync(text, "utf8")).toBe("one\ntwo three\n");
      await sandbox.tspack("restage", "tool");
      expect(readFileSync(text, "utf8")).toBe("one\n");

      rmSync(text);
      expect((await sandbox.attempt(["patch", "tool"])).stderr).toContain("does not apply");
      await sandbox.tspack("patch", "tool");
      writeFileSync(text, `${readFileSync(text, "utf8")}mine\n`);
      await sandbox.tspack("install", "--dont-restage", "tool");
      expect(await installedText(sandbox, "tool", "text")).toBe("one\ntwo three\nmine\n");
      expect(requests).toHaveLength(2);

      expect(await sandbox.tspack("resource", "show", sha256(PATCH).slice(0, 7))).toBe(
        `${sha256(PATCH)}\n    path:       ${sandbox.path("repo/packages/tool/two.patch")}\n    applies to: site.tool`,
      );
      expect(
        JSON.parse(await sandbox.tspack("resource", "show", "--json", sha256(data))),
      ).toMatchObject([{ kind: "resource", url: `${url}/data.tar.gz` }]);
    },
  );

  it("cover an environment, and spare a folder of the user's", async () => {
    const { url, requests } = await upstream(files);
    const sandbox = site(
      {
        tool: RECIPES.TypeScript(url),
        app: scripted(`touch "$1/app"`, { dependencies: ["tool"] }),
      },
      {
        ...patchFile,
        "env/spack.yaml": "spack:\n  specs: [app]\n  view: false\n",
        "mine/spack-src/notes": "keep",
        "work/notes": "keep",
      },
    );
    expect((await sandbox.attempt(["stage"])).exitCode).toBe(2);
    expect((await sandbox.attempt(["-e", "env", "fetch"])).stderr).toContain("tspack concretize");
    await sandbox.tspack("-e", "env", "concretize");
    expect(await sandbox.tspack("-e", "env", "stage", "--exclude", "tool")).toBe("");
    await sandbox.tspack("-e", "env", "fetch", "--missing");
    expect(requests).toHaveLength(2);
    expect(await sandbox.tspack("-e", "env", "patch")).toContain("Patched tool");

    expect((await sandbox.attempt(["stage", "-p", "mine", "tool"])).stderr).toContain(
      "holds other sources",
    );
    await sandbox.tspack("stage", "-p", "work", "tool");
    expect(
      ["mine/spack-src/notes", "work/notes", "work/spack-src/text"].filter(
        (path) => !existsSync(sandbox.path(path)),
      ),
    ).toEqual([]);
  });
});

describe.runIf(hasTools("make", "gcc"))("the log of a build", () => {
  it("can be read after --until, after a failure and after the install", async () => {
    const recipe = `import { makefilePackage } from "tspack/recipe";
      export default makefilePackage({ directory: "src", versions: [{ version: "1.0" }], dependencies: ["c"],
        install: ({ copyToPrefix }) => copyToPrefix("a", "bin") });`;
    const sandbox = site(
      { tool: recipe },
      {
        "repo/packages/tool/src/Makefile": "a: a.c\n",
        "repo/packages/tool/src/a.c": "#warning old\nint main() { return x; }\n",
      },
    );
    expect((await sandbox.attempt(["logs", "tool"])).stderr).toContain("not installed or staged");
    await sandbox.tspack("install", "--until", "edit", "tool");
    expect(await sandbox.tspack("logs", "tool")).toMatch(/phase: 'edit'(?![^]*'build')/);
    expect(await installedNames(sandbox, "tool")).toEqual([]);

    await sandbox.attempt(["install", "tool"]);
    const input = await sandbox.tspack("logs", "tool");
    const { stdout } = await sandbox.attempt(
      ["log-parse", "--show", "errors,warnings", "-c", "0", "-"],
      { input },
    );
    expect(stdout).toMatch(
      /^2 errors\n1 warnings\n-- lines (\d+) to \1 --\n> a.c:1:2: warning: #warning old/,
    );

    sandbox.write({ "repo/packages/tool/src/a.c": "#warning old\nint main() { return 0; }\n" });
    await sandbox.tspack("install", "tool");
    const { path } = JSON.parse(await sandbox.tspack("logs", "--json", "tool"));
    expect(
      JSON.parse(await sandbox.tspack("log-parse", "--json", "--show", "warnings", path)),
    ).toMatchObject([{ source: { file: "a.c", line: 1 } }]);
  });
});
