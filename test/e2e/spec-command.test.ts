import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { hasTools } from "../support/requirements.ts";
import { temporarySandbox } from "../support/temporary.ts";

const recipe = (body: string) =>
  `import { bundlePackage } from "tspack/recipe";\nexport default bundlePackage({\n  description: "For tests",\n${body}\n});\n`;

function sandboxWithRecipes(files: Record<string, string> = {}) {
  const sandbox = temporarySandbox({
    "repo/repo.yaml": "repo: {namespace: mine}",
    "repo/packages/app/package.ts": recipe(
      '  versions: [{ version: "1.0" }],\n  dependencies: [{ spec: "lib@:2" }],',
    ),
    "repo/packages/lib/package.ts": recipe(
      '  versions: [{ version: "3" }, { version: "2" }, { version: "1" }],',
    ),
    ...files,
  });
  sandbox.write({ ".spack/repos.yaml": `repos: {mine: ${sandbox.path("repo")}}` });
  return sandbox;
}

describe.runIf(hasTools("gcc"))("spec", () => {
  test("prints a tree, JSON and YAML of one graph, and reads its own files", async () => {
    const sandbox = sandboxWithRecipes();
    const json = await sandbox.tspack("spec", "--json", "app");
    const [app, lib] = JSON.parse(json).spec.nodes;
    expect(parse(await sandbox.tspack("spec", "--yaml", "app"))).toEqual(JSON.parse(json));
    const lines = (await sandbox.tspack("spec", "-l", "-t", "-I", "app")).split("\n");
    expect(lines[0]).toMatch(new RegExp(`^ -   ${app.hash.slice(0, 7)}  \\[    \\]  app@1.0 `));
    expect(lines[1]).toMatch(
      new RegExp(`^ -   ${lib.hash.slice(0, 7)}  \\[bl  \\]      \\^lib@2 `),
    );
    sandbox.write({ "app.json": json });
    expect(await sandbox.tspack("spec", "--format", "{hash}", "./app.json")).toBe(app.hash);
  });

  test("reuses what is installed unless --fresh, and takes a hash as a dependency", async () => {
    const sandbox = sandboxWithRecipes();
    await sandbox.tspack("install", "lib@1");
    const hash = await sandbox.tspack("find", "--format", "{hash:8}", "lib");
    const libOf = (...words: string[]) =>
      sandbox.tspack("spec", "--format", "{^lib.version}", ...words);
    expect([
      await libOf("app"),
      await libOf("--fresh", "app"),
      await libOf("--fresh", "app", `^/${hash}`),
    ]).toEqual(["1", "2", "1"]);
    expect(await sandbox.tspack("spec", "app")).toMatch(/^\[\+\] +\^lib@1 /m);
  });

  test("takes the hash of an external that is not in the store, also to splice it in", async () => {
    const sandbox = sandboxWithRecipes({
      "vendor/packages.yaml": `packages:
  lib: {externals: [{spec: lib@1, prefix: /usr}, {spec: lib@2, prefix: /usr}]}`,
    });
    const spec = (format: string, ...words: string[]) =>
      sandbox.tspack("-C", "vendor", "spec", "--format", format, ...words);
    const hash = await spec("{hash:8}", "lib@1");
    expect(await spec("{^lib.version}", "app")).toBe("2");
    expect(await spec("{^lib.version}", "app", `^/${hash}`)).toBe("1");
    expect(await spec("{name}{@version}", `/${hash}`)).toBe("lib@1");
    expect((await sandbox.attempt(["spec", `/${hash}`])).stderr).toContain("matches no installed");
    sandbox.write({
      "vendor/concretizer.yaml": `concretizer: {splice: {explicit: [{target: lib, replacement: lib/${hash}}]}}`,
    });
    expect(await spec("{^lib.version}", "app")).toBe("1");
  });

  test("takes the hash of a package that was uninstalled from under another", async () => {
    const sandbox = sandboxWithRecipes();
    await sandbox.tspack("install", "app", "^lib@1");
    const hash = await sandbox.tspack("find", "--format", "{hash}", "lib");
    await sandbox.tspack("uninstall", "--force", "--yes-to-all", "lib");
    await sandbox.tspack("install", "--fresh", `/${hash.slice(0, 7)}`);
    expect(await sandbox.tspack("find", "--format", "{hash}", "lib")).toBe(hash);
  });

  test("shows costs, reasons, and a refusal with the recipe's line", async () => {
    const sandbox = sandboxWithRecipes();
    const place = `${sandbox.path("repo/packages/app/package.ts")}:5`;
    expect(await sandbox.tspack("spec", "--show=opt", "app")).toMatch(
      /^ +225 +1 +less preferred versions of dependencies, to build$/m,
    );
    expect((await sandbox.tspack("why", "app", "lib")).split("\n")).toEqual([
      "lib@2 is in the graph because:",
      `  - app needs lib@:2. (${place})`,
      "lib is 2 rather than 3:",
      `  - app needs lib@:2. (${place})`,
    ]);
    const { exitCode, stderr } = await sandbox.attempt(["spec", "app", "^lib@3"]);
    expect([exitCode, ...stderr.split("\n")]).toEqual([
      1,
      "==> Error: Cannot solve app ^lib@3:",
      "  - You asked for app ^lib@3. (command line)",
      `  - app needs lib@:2. (${place})`,
      "Try: drop or loosen app ^lib@3.",
    ]);
  });

  test.runIf(hasTools("git"))("places a git ref after the nearest tag", async () => {
    const sandbox = sandboxWithRecipes({ "upstream/file": "" });
    const git = (...args: string[]) =>
      execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@localhost", ...args], {
        cwd: sandbox.path("upstream"),
      });
    git("init", "--quiet", "--initial-branch=work");
    git("commit", "--quiet", "--allow-empty", "--message=first");
    git("tag", "v2");
    git("commit", "--quiet", "--allow-empty", "--message=second");
    const lib = readFileSync(sandbox.path("repo/packages/lib/package.ts"), "utf8");
    const versions = `git: "file://${sandbox.path("upstream")}",\n  versions: [{ version: "2", tag: "v2" }],`;
    sandbox.write({
      "repo/packages/lib/package.ts": lib
        .replaceAll("bundlePackage", "genericPackage")
        .replace(/versions.*/, `${versions}\n  install() {},`),
    });
    expect(await sandbox.tspack("spec", "--format", "{^lib.version}", "app", "^lib@git.work")).toBe(
      "git.work=2-git.1",
    );
    expect((await sandbox.attempt(["spec", "lib@git.nothing"])).stderr).toContain(
      'has no branch, tag or commit "nothing"',
    );
  });
});
