import { mkdirSync, readdirSync, rmSync, statSync, truncateSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { FILES_WORTH_A_THREAD } from "../../src/repo/index/edit-check.ts";
import { hasTools } from "../support/requirements.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const FOLDER = ".spack/cache/tspack/solves";
const AFRESH = ["-c", "concretizer:concretization_cache:enable:false"];

const recipe = (body: string) =>
  `import { bundlePackage } from "tspack/recipe";\nexport default bundlePackage({ description: "For tests", ${body} });\n`;
const versions = (...numbers: string[]) =>
  `versions: ${JSON.stringify(numbers.map((version) => ({ version })))}`;

function site(): Sandbox {
  const sandbox = temporarySandbox({
    "repo/repo.yaml": "repo: {namespace: mine}",
    "repo/packages/app/package.ts": recipe(
      `${versions("1")}, dependencies: [{ spec: "lib" }, { spec: "queue" }, { spec: "checker", type: "test" }]`,
    ),
    "repo/packages/lib/package.ts": recipe(
      'versions: [{ version: "4", deprecated: true }, { version: "3" }, { version: "2" }]',
    ),
    "repo/packages/slow/package.ts": recipe(`${versions("1")}, provides: [{ spec: "queue" }]`),
    "repo/packages/checker/package.ts": recipe(versions("1")),
  });
  sandbox.write({ ".spack/repos.yaml": `repos: {mine: ${sandbox.path("repo")}}` });
  rmSync(sandbox.path(FOLDER), { recursive: true, force: true });
  return sandbox;
}

/** An inode changes whenever its entry is written, and so tells a hit from a new solve. */
const entries = (sandbox: Sandbox) =>
  readdirSync(sandbox.path(FOLDER)).map((name) => statSync(sandbox.path(FOLDER, name)).ino);

/** A recipe that was written a moment ago is read again, and makes a new index. */
async function fillCache(sandbox: Sandbox, ...words: string[]): Promise<string> {
  await sandbox.tspack("list");
  return sandbox.tspack(...words);
}

describe.runIf(hasTools("gcc"))("the cache of solves", () => {
  test.each([
    ["spec --json app"],
    ["spec --show=opt app"],
    ["-c concretizer:unify:false spec --json app lib@2"],
    ["-c concretizer:unify:when_possible spec --json app lib@2 lib@3"],
  ])("answers `%s` again as a solve would", async (line) => {
    const sandbox = site();
    await sandbox.tspack("install", "slow");
    const words = line.split(" ");
    const solved = await fillCache(sandbox, ...words);
    const before = entries(sandbox);
    expect(await sandbox.tspack(...words)).toBe(solved);
    expect(entries(sandbox)).toEqual(before);
    expect(await sandbox.tspack(...AFRESH, ...words)).toBe(solved);
  });

  const write = (file: string, text: string) => (sandbox: Sandbox) =>
    sandbox.write({ [file]: text });
  test.each<[string, (sandbox: Sandbox) => unknown, string[], string]>([
    ["an edited recipe", write("repo/packages/lib/package.ts", recipe(versions("5"))), [], "lib@5"],
    [
      "a new provider",
      write(
        "repo/packages/fast/package.ts",
        recipe(`${versions("7")}, provides: [{ spec: "queue" }]`),
      ),
      [],
      "fast@7",
    ],
    ["an installation", (sandbox) => sandbox.tspack("install", "lib@2"), [], "lib@2"],
    [
      "a requirement",
      (sandbox) => sandbox.tspack("config", "add", "packages:lib:require:'@2'"),
      [],
      "lib@2",
    ],
    [
      "an external",
      write(".spack/packages.yaml", "packages: {lib: {externals: [{spec: lib@1, prefix: /usr}]}}"),
      [],
      "lib@1",
    ],
    ["another request", () => {}, ["^lib@2"], "lib@2"],
  ])("heeds %s", async (_, change, more, expected) => {
    const sandbox = site();
    expect(await fillCache(sandbox, "spec", "app")).not.toContain(expected);
    await change(sandbox);
    expect(await sandbox.tspack("spec", "app", ...more)).toContain(expected);
  });

  test("heeds the options of a solve, and an uninstall", async () => {
    const sandbox = site();
    await sandbox.tspack("install", "lib@2");
    expect(await fillCache(sandbox, "spec", "app")).toContain("lib@2");
    expect(await sandbox.tspack("spec", "--fresh", "app")).toContain("lib@3");
    expect(await sandbox.tspack("spec", "--deprecated", "lib@4")).toContain("lib@4");
    expect((await sandbox.attempt(["spec", "lib@4"])).exitCode).toBe(1);
    await sandbox.tspack("uninstall", "-y", "lib");
    expect(await sandbox.tspack("spec", "app")).toContain("lib@3");
    expect(await sandbox.tspack("install", "--dry-run", "app")).not.toContain("checker");
    expect(await sandbox.tspack("install", "--dry-run", "--test=root", "app")).toContain("checker");
  });

  test("heeds an edit in a large repository to a recipe outside the answer", async () => {
    const sandbox = site();
    sandbox.write({
      "repo/packages/lib/package.ts": recipe(
        `${versions("3", "2")}, dependencies: [{ spec: "base@2", when: "@3" }]`,
      ),
      "repo/packages/base/package.ts": recipe(versions("1")),
      "repo/packages/top/package.ts": recipe(`${versions("1")}, dependencies: [{ spec: "lib" }]`),
    });
    for (let count = 0; count < FILES_WORTH_A_THREAD / 2; count++)
      mkdirSync(sandbox.path(`repo/packages/empty${count}`));
    expect(await fillCache(sandbox, "spec", "top")).not.toContain("base");
    sandbox.write({ "repo/packages/base/package.ts": recipe(versions("2")) });
    expect(await sandbox.tspack("spec", "top")).toContain("base@2");
  });

  test("passes over a damaged entry, and keeps to its limit", async () => {
    const sandbox = site();
    const solved = await fillCache(sandbox, "spec", "app");
    const [name] = readdirSync(sandbox.path(FOLDER));
    truncateSync(sandbox.path(FOLDER, name), 100);
    expect(await sandbox.tspack("spec", "app")).toBe(solved);
    for (const request of ["lib@2", "lib@3", "slow"])
      await sandbox.tspack("-c", "concretizer:concretization_cache:entry_limit:2", "spec", request);
    expect(readdirSync(sandbox.path(FOLDER))).toHaveLength(2);
    expect(readdirSync(sandbox.path(FOLDER))).not.toContain(name);
  });
});
