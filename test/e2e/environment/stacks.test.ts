import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { site } from "../install/site.ts";
import { needs, program, Project, versions } from "./project.ts";

const RECIPES = {
  base: program("base", versions("3", "2", "1")),
  liba: program("liba", { ...versions("2", "1"), ...needs("base@:2") }),
  libb: program("libb", { ...versions("1"), ...needs("base") }),
  app: program("app", {
    ...versions("1"),
    variants: { fast: { default: false } },
    ...needs("liba", "libb"),
  }),
};
const ROOTS = ["app", "app+fast ^base@1", "liba@1", "libb cflags==-g", "base"];

const manifestOf = (specs: string[], more = "") =>
  `spack:\n  view: false\n  concretizer: {unify: false}\n  specs:\n${specs.map((spec) => `  - ${spec}\n`).join("")}${more}`;

test("the lockfile depends neither on the number of threads nor on the order of roots", async () => {
  const sandbox = site(RECIPES);
  await sandbox.tspack("install", "--fake", "liba@1", "^base@1");
  const config = "  packages:\n    app: {prefer: [+fast]}\n";
  const hashesWith = async (specs: string[], jobs: string) => {
    const project = new Project(sandbox, manifestOf(specs, config));
    const afresh = ["-c", "concretizer:concretization_cache:enable:false"];
    await project.run(...afresh, "concretize", "--jobs", jobs);
    const { roots, concrete_specs: nodes } = project.lock;
    return { roots: Object.fromEntries(roots.map(({ spec, hash }) => [spec, hash])), nodes };
  };
  const expected = await hashesWith(ROOTS, "1");
  expect(await hashesWith(ROOTS, "3")).toEqual(expected);
  expect(await hashesWith(ROOTS.toReversed(), "2")).toEqual(expected);
});

test("one run reports the impossible roots of every group, each with its line", async () => {
  const groups = "  - group: later\n    specs:\n    - libb\n    - app+fats\n";
  const project = new Project(
    site(RECIPES),
    manifestOf(["liba ^base@3", "liba", "app ^base@3"], groups),
  );
  const { exitCode, stderr } = await project.attempt("concretize", "--jobs", "2");
  const headings = stderr.split("\n").filter((line) => /^(==> Error|\/)/.test(line));
  expect([exitCode, ...headings.map((line) => line.replace(/^\/\S*\//, ""))]).toEqual([
    1,
    "==> Error: 3 roots cannot be solved.",
    "spack.yaml:5: Cannot solve liba ^base@3:",
    "spack.yaml:7: Cannot solve app ^base@3:",
    'spack.yaml:11: app has no variant "fats".',
  ]);
});

test("why explains the lockfile, not a new solve", async () => {
  const project = new Project(
    site(RECIPES),
    manifestOf(["app"], "  packages:\n    base: {version: [1]}\n"),
  );
  await project.run("concretize");
  writeFileSync(project.path("spack.yaml"), manifestOf(["app"]));
  const reasons = await project.run("why", "base");
  expect(reasons.replaceAll(/ \(\/.*\)/g, "")).toMatchInlineSnapshot(`
    "base@1 is in the graph because:
      - app needs liba.
      - liba needs base@:2.
        Also needed by libb.
    base is 1 rather than 3 or 2:
      - liba@2 needs base@:2.
      - The lockfile keeps 1, though no package in it objects to 2. \`tspack concretize --upgrade base\` looks for a better version that fits."
  `);
  expect(await project.run("why", "app", "base")).toBe(reasons);
});

test("a range from a newer version to an older one is refused", async () => {
  const { stderr } = await new Project(site(RECIPES), manifestOf(["app"])).attempt(
    "add",
    "base@3:2",
  );
  expect(stderr).toContain("3:2 is an empty version range");
});
