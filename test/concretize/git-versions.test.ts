import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { assignGitVersion } from "../../src/concretize/git-versions.ts";
import type { VersionDeclaration } from "../../src/recipe/metadata.ts";
import { Version } from "../../src/spec/version.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";
import { recipeOf } from "./catalog.ts";
import { refusalOf, solveOne, versionsIn, type Scenario } from "./scenario.ts";

const [a, b] = ["a".repeat(40), "b".repeat(40)];
const git = "file:///nowhere";
const versions: VersionDeclaration[] = [
  { version: "main", git, branch: "main" },
  { version: "3", git, tag: "v3" },
  { version: "2", sha256: "1".repeat(64) },
  { version: "1", git, commit: b },
];
const recipes = { lib: { versions }, app: { dependencies: ["lib"] } };
const answer = async (text: string, more: Partial<Scenario> = {}) =>
  versionsIn(await solveOne(text, { recipes, ...more }));

describe("a commit", () => {
  test("selects a version that comes from git, wherever it is written", async () => {
    expect(await answer(`lib@:2,main commit=${a}`)).toBe("lib@main");
    expect(await answer(`lib@:2 commit=${b}`)).toBe("lib@1");
    const packages = `  lib: {require: ["commit=${a}"], version: ["2"]}`;
    expect(await answer("lib", { packages })).toBe("lib@3");
    const app = { dependencies: [`lib@:2 commit=${b}`] };
    expect(await answer("app", { recipes: { ...recipes, app } })).toContain("lib@1");
  });

  test("is refused for a release, and for a version that is pinned to another", async () => {
    expect(await refusalOf(`lib@2 commit=${a}`, { recipes })).toMatchInlineSnapshot(`
      "Cannot solve lib@2 commit=aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa:
        - You asked for lib@2.
        - You asked for lib commit=aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa.
        - lib can have that commit only in a version that comes from git: @main or @3. (lib/package.py)
      Try: drop or loosen lib@2 or lib commit=aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa."
    `);
    expect(await refusalOf(`lib@1 commit=${a}`, { recipes })).toContain("comes from git");
  });
});

describe("a git ref in config", () => {
  const placedRefs = new Map([["lib@git.work", Version.parse("git.work=2-git.5")]]);

  test.for([
    `  lib: {require: "@git.work"}`,
    `  lib: {prefer: ["@git.work"]}`,
    `  lib: {version: [git.work]}`,
    `  app: {require: "^lib@git.work"}`,
  ])("counts once it has its place: %s", async (packages) => {
    expect(await answer("app", { packages })).toContain("lib@3");
    const placed = await answer("app", { packages, sources: { placedRefs } });
    expect(placed).toContain("lib@git.work=2-git.5");
  });
});

describe.runIf(hasTools("git"))("the version that a branch counts as", () => {
  /** `history` has git commands, and "." for a commit. */
  async function place(history: string, minutesApart = 1) {
    const upstream = temporaryDirectory({});
    ["init -b work", ...history.split("; ")].forEach((step, index) => {
      const date = `2024-05-01T10:${10 + index * minutesApart}:00Z`;
      const words = (step === "." ? "commit --allow-empty -m change" : step).split(" ");
      execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@localhost", ...words], {
        cwd: upstream,
        env: { ...process.env, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
        stdio: "pipe",
      });
    });
    const url = `file://${upstream}`;
    const versions = [{ version: "7", git: url, tag: "seventh" }];
    const recipe = { ...recipeOf("lib", { versions }), git: url };
    const warnings: string[] = [];
    const version = await assignGitVersion(
      recipe,
      Version.parse("git.work"),
      temporaryDirectory({}),
      {
        variables: process.env,
        warn: (message) => warnings.push(message),
      },
    );
    return { version: String(version), warnings };
  }

  test.for([
    [".; tag v7; .; .", "7-git.2"],
    [".; tag lib-5.4.3; .; tag 6.1; .", "5.4.3-git.2"],
    [".; tag -m note 5.0.0-rc2; tag -m note 5.0.0; .", "5.0.0-rc2-git.1"],
    [".; tag -m note 5.0.0; tag 5.0.1; .", "5.0.1-git.1"],
    [".; .; .", "0-git.2"],
    ["checkout --orphan site; .; checkout --orphan work; .; .", "0-git.2"],
  ])("is Spack's after %s", async ([history, expected]) => {
    expect(await place(history)).toEqual({ version: `git.work=${expected}`, warnings: [] });
  });

  test("is Spack's where commits of one date make git list the first too early", async () => {
    expect((await place(".; branch early; .; .; .; .", 0)).version).toBe("git.work=0-git.3");
  });

  test.for(["6.1", "seventh", "5.0.0-for_us"])("is 0, with a warning, above %s", async (tag) => {
    expect(await place(`.; .; tag ${tag}; .`)).toEqual({
      version: "git.work=0-git.2",
      warnings: [expect.stringContaining(`no tag below it, such as ${tag}, names a version`)],
    });
  });
});

describe("where checksums are required", () => {
  const variables = { SPACK_CONCRETIZER_REQUIRE_CHECKSUM: "1" };

  test("only versions with a checksum or a full commit are built", async () => {
    expect(await answer("lib", { variables })).toBe("lib@2");
    expect(await answer("lib@1", { variables })).toBe("lib@1");
    expect(await answer(`lib@git.${a}=4`, { variables })).toBe(`lib@git.${a}=4`);
    expect(await refusalOf("lib@3:", { recipes, variables })).toMatchInlineSnapshot(`
      "Cannot solve lib@3::
        - You asked for lib@3:.
        - SPACK_CONCRETIZER_REQUIRE_CHECKSUM rules out the versions of lib that have no checksum or full commit. (lib/package.py)
      Try: unset SPACK_CONCRETIZER_REQUIRE_CHECKSUM.
       Or: drop or loosen lib@3:."
    `);
    for (const text of ["lib@=9", "lib@git.work=2"])
      expect(await refusalOf(text, { recipes, variables })).toContain("REQUIRE_CHECKSUM");
  });

  test("what is installed is still reused", async () => {
    const installed = [await solveOne("lib@3", { recipes })];
    expect(await answer("lib@3", { variables, installed })).toBe("lib@3");
  });
});
