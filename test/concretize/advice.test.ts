/* Each test does what a refusal says, and expects an answer. */
import { expect, test } from "vitest";
import { build, compilers, refusalOf, solveAll, solveOne, type Scenario } from "./scenario.ts";

const recipes = {
  app: { dependencies: [build("c"), "lib", build("maker@2")] },
  clashing: { dependencies: ["old", build("maker@2")] },
  old: { dependencies: [build("maker@1")] },
  maker: { versions: ["2", "1"], tags: ["build-tools"] },
  lib: {
    versions: ["3", "2", { version: "1", deprecated: true }],
    variants: [
      { name: "risky", sticky: true },
      { name: "shared", default: true },
    ],
    dependencies: [build("c")],
    conflicts: [
      { spec: "~risky", when: "@2" },
      { spec: "~shared", when: "@1" },
    ],
  },
  tables: {},
  numerics: { dependencies: [build("fortran")] },
  sender: { dependencies: ["postbox"] },
  usual: { provides: ["postbox"] },
  wanted: { provides: ["postbox"] },
};
const packages = compilers("gcc@12.2.0", "llvm@15.0.7");
const concretizer = (text: string) => ({ files: { "concretizer.yaml": `concretizer: {${text}}` } });
const site = (text: string) => ({ packages: `${packages}  ${text}` });

type Attempt = Partial<Scenario> & { text?: string };

const CASES: [request: string, before: Attempt, advice: string, after: Attempt][] = [
  ["lib@1", {}, "--deprecated", { sources: { allowsDeprecated: true } }],
  ["app ^lib@2", {}, "add ^lib+risky to the request", { text: "app ^lib@2+risky" }],
  [
    "app",
    site("lib: {buildable: false}"),
    "set packages:lib:buildable to true",
    site("lib: {buildable: true}"),
  ],
  [
    "lib@3",
    site('lib: {require: "@2+risky"}'),
    "loosen the rule at packages.yaml:4",
    site("lib: {require: +risky}"),
  ],
  ["app ~~shared ^lib+shared", {}, "do not pass shared down from app", { text: "app ^lib+shared" }],
  [
    "clashing",
    {},
    "set concretizer:duplicates:max_dupes:maker to 2",
    concretizer("duplicates: {max_dupes: {maker: 2}}"),
  ],
  [
    "clashing",
    concretizer("duplicates: {strategy: none}"),
    "set concretizer:duplicates:strategy to full",
    concretizer("duplicates: {strategy: full}"),
  ],
  [
    "app %gcc ^lib %llvm",
    concretizer("compiler_mixing: false"),
    "set concretizer:compiler_mixing to true",
    concretizer("compiler_mixing: true"),
  ],
  [
    "lib@3 lib@2+risky",
    {},
    "concretizer:unify set to when_possible or false",
    { options: { unify: false } },
  ],
  [
    "tables target=zen4",
    concretizer("targets: {granularity: generic}"),
    "concretizer:targets:granularity to microarchitectures and concretizer:targets:host_compatible to false",
    concretizer("targets: {granularity: microarchitectures, host_compatible: false}"),
  ],
];

test.each(CASES)("the advice for %s works (%#)", async (request, before, advice, after) => {
  expect(await refusalOf(request, { recipes, packages, ...before })).toContain(advice);
  await solveAll(after.text ?? request, { recipes, packages, ...before, ...after });
});

test("the advice to reuse works", async () => {
  const installed = [await solveOne("tables", { recipes })];
  const scenario = { recipes, ...site("tables: {buildable: false}"), installed };
  expect(await refusalOf("tables", { ...scenario, ...concretizer("reuse: false") }))
    .toMatchInlineSnapshot(`
    "Cannot solve tables:
      - tables may not be built (packages:tables:buildable is false) and has no external. (packages.yaml:4)
      - tables@1 is installed, but concretizer:reuse or --fresh keeps it from being reused.
    Try: reuse what is installed, with -c concretizer:reuse:true and without --fresh.
     Or: register the system's tables as an external in packages.yaml.
     Or: set packages:tables:buildable to true."
  `);
  await solveOne("tables", { ...scenario, ...concretizer("reuse: true") });
});

test("a refusal says why an installation of what may not be built does not fit", async () => {
  const installed = [await solveOne("lib~shared", { recipes, packages })];
  const scenario = { recipes, ...site("lib: {buildable: false}"), installed };
  const refusal = await refusalOf("lib+shared", { ...scenario, ...concretizer("reuse: true") });
  expect(refusal.replace(installed[0].hash.slice(0, 7), "HASH")).toMatchInlineSnapshot(`
    "Cannot solve lib+shared:
      - You asked for lib+shared.
      - lib may not be built (packages:lib:buildable is false) and has no external. (packages.yaml:4)
        The existing build lib@3/HASH is rejected: it is ~shared, and lib+shared is needed.
    Try: register the system's lib as an external in packages.yaml.
     Or: set packages:lib:buildable to true.
     Or: drop or loosen lib+shared."
  `);
});

test("advice that would not help is left out", async () => {
  expect(await refusalOf("lib@1~shared", { recipes, packages })).toMatchInlineSnapshot(`
    "Cannot solve lib@1~shared:
      - You asked for lib@1.
      - lib@1 is deprecated. (lib/package.py:3)
    Try: drop or loosen lib@1."
  `);
});

test.each([
  ["two providers", "sender ^usual ^wanted", {}],
  ["a compiler that is not used", "tables %gcc", {}],
  ["a compiler without the language", "numerics %llvm", {}],
  ["a misspelt language in config", "lib", site('lib: {require: "%fortan=gcc"}')],
  [
    "a target of another family",
    "tables",
    {
      ...site("all: {require: target=aarch64}"),
      ...concretizer("targets: {host_compatible: false}"),
    },
  ],
])("a refusal names the cause: %s", async (_, request, scenario) => {
  expect(await refusalOf(request, { recipes, packages, ...scenario })).toMatchSnapshot();
});

test.each([true, false, "when_possible"] as const)(
  "one run refuses every impossible root, with unify %s",
  async (unify) => {
    const texts = ["lib@1", "tables", "lib+riksy", "tables %gcc"];
    const sourceOfRequest = (root) => ({
      file: "spack.yaml",
      line: 1 + texts.indexOf(String(root)),
    });
    const message = await refusalOf(texts.join(" "), {
      recipes,
      packages,
      options: { unify, sourceOfRequest },
    });
    expect(message.split("\n").filter((line) => /^(\d|spack)/.test(line))).toEqual([
      "3 roots cannot be solved.",
      "spack.yaml:1: Cannot solve lib@1:",
      'spack.yaml:3: lib has no variant "riksy".',
      "spack.yaml:4: Cannot solve tables %gcc:",
    ]);
  },
);
