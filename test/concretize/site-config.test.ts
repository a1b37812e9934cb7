import { describe, expect, test } from "vitest";
import { warnOfMissingPrefixes } from "../../src/concretize/config/warnings.ts";
import { concretize } from "../../src/concretize/concretize.ts";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import {
  build,
  compilers,
  prepare,
  refusalOf,
  solveAll,
  solveOne,
  versionsIn,
} from "./scenario.ts";

const recipes = {
  app: {
    variants: [{ name: "fast" }, { name: "certs", default: true }],
    dependencies: [build("c"), "middle", { spec: "tables", when: "+certs" }],
  },
  middle: { dependencies: ["engine"] },
  engine: {
    versions: ["2", { version: "1", commit: "c".repeat(40) }],
    variants: [
      { name: "turbo" },
      { name: "wick", when: "@1" },
      {
        name: "maker",
        default: "new",
        values: ["old", "new"],
        conditionalValues: [{ value: "new", when: "@2:" }],
      },
      {
        name: "sides",
        default: "left",
        values: ["left", "right"],
        multi: true,
        hasValidator: true,
      },
    ],
  },
  tables: {},
  numerics: { dependencies: [build("c"), build("fortran")] },
  sender: { dependencies: ["postbox"] },
  usual: { provides: ["postbox"] },
  wanted: { provides: ["postbox"] },
};
const gcc = compilers("gcc@12.2.0");
const site = (more: string) => ({ recipes, packages: gcc + more });
const external = (spec: string, prefix = "/vendor") =>
  `  engine: {buildable: false, externals: [{spec: "${spec}", prefix: ${prefix}}]}\n`;

describe("a requirement", () => {
  test("under all that names a compiler spares what uses none", async () => {
    const app = await solveOne("app", site('  all: {require: ["%gcc"]}'));
    expect(versionsIn(app)).toBe("app@1 engine@2 middle@1 tables@1");
  });

  test.each([
    ["app+fast", true],
    ["app~fast", false],
    ["engine", false],
  ])("whose condition names a dependent holds below it: %s", async (request, isTurbo) => {
    const rule =
      '  engine: {require: [{spec: +turbo, when: "app+fast ^[deptypes=link,run] engine"}]}';
    expect((await solveOne(request, site(rule))).find("engine")!.variants.get("turbo")).toBe(
      isTurbo,
    );
  });

  test.each([
    ['require: ["+turbo\\"x"]', 5],
    ["variants: '+turbo^'", 5],
    ["externals: [{spec: 'engine@@', prefix: /x}]", 5],
  ])("that is malformed is reported with its line: %s", async (entry, line) => {
    await expect(solveOne("engine", site(`  engine:\n    ${entry}`))).rejects.toMatchObject({
      source: { line },
    });
  });
});

test("a malformed toolchain is reported with its own line", async () => {
  const files = { "toolchains.yaml": "toolchains:\n  mine:\n  - spec: '%gcc'\n  - spec: '%c=@'\n" };
  const source = { file: expect.stringContaining("toolchains.yaml"), line: 4 };
  await expect(
    solveOne("app", { ...site("  app: {require: '%mine'}"), files }),
  ).rejects.toMatchObject({ source });
});

describe("an external", () => {
  test("keeps its prefix as written", async () => {
    expect((await solveOne("engine", site(external("engine@2", "/vendor/")))).external!.path).toBe(
      "/vendor/",
    );
  });

  test("gets a value that its version can have, and a commit outside its hash", async () => {
    const engine = await solveOne("engine", site(external("engine@1")));
    expect(Object.fromEntries(engine.variants)).toMatchObject({
      maker: "old",
      commit: "c".repeat(40),
    });
    const variants = new Map([...engine.variants].filter(([name]) => name !== "commit"));
    expect(ConcreteSpec.create({ ...engine, variants }).hash).toBe(engine.hash);
  });

  test("gets the default of the first definition that holds, as in Spack", async () => {
    const lib = {
      variants: [
        { name: "static", default: true },
        { name: "static", when: "@1:" },
      ],
    };
    const packages = "  lib: {buildable: false, externals: [{spec: lib@1, prefix: /x}]}";
    const { variants } = await solveOne("lib", { recipes: { lib }, packages });
    expect(variants.get("static")).toBe(true);
  });

  test("gets the target that all requires, also beside requirements of its own", async () => {
    const packages =
      '  all: {require: [target=x86_64_v2]}\n  engine: {require: ["@2"], externals: [{spec: engine@2, prefix: /x}]}';
    expect((await solveOne("engine", site(packages))).target).toBe("x86_64_v2");
  });

  test("takes from its compiler only the languages that this has", async () => {
    const llvm = {
      tags: ["compiler"],
      versions: ["15.0.7"],
      variants: ["flang"],
      provides: ["c", { spec: "fortran", when: "+flang" }],
    };
    const packages = `${compilers("llvm@15.0.7")}  numerics: {externals: [{spec: numerics@1 %llvm, prefix: /x}]}`;
    const numerics = await solveOne("numerics", { recipes: { ...recipes, llvm }, packages });
    expect(numerics.edges.map(({ virtuals }) => virtuals)).toEqual([["c"]]);
  });

  test("in the store counts only while it satisfies its entry", async () => {
    const installed = [await solveOne("middle", site(external("engine@2+turbo")))];
    const turboWith = async (spec: string, prefix?: string) => {
      const middle = await solveOne("middle", { ...site(external(spec, prefix)), installed });
      return [middle.hash === installed[0].hash, middle.find("engine")!.variants.get("turbo")];
    };
    expect(await turboWith("engine@2+turbo", "/vendor/")).toEqual([true, true]);
    expect(await turboWith("engine@2~turbo")).toEqual([false, false]);
  });
});

test("an installation from a repository that is gone is not reused", async () => {
  const installed = [
    ConcreteSpec.create({ ...(await solveOne("tables", site(""))), namespace: "gone" }),
  ];
  expect((await solveOne("tables", { ...site(""), installed })).namespace).toBe("test");
});

test.each([true, "when_possible"] as const)(
  "a provider among the roots serves a virtual among them, with unify %s",
  async (unify) => {
    const { roots } = await solveAll("postbox wanted sender", { ...site(""), options: { unify } });
    expect(roots.map(versionsIn)).toEqual(["wanted@1", "wanted@1", "sender@1 wanted@1"]);
  },
);

test("a recipe whose conflict names an unknown variant is not built", async () => {
  const typo = { variants: ["shared"], conflicts: ["~shard"] };
  await expect(solveOne("typo", { recipes: { typo } })).rejects.toMatchObject({
    code: "UNKNOWN_VARIANT",
    source: { file: "typo/package.py", line: 1 },
    hint: "Did you mean shared?",
  });
});

test("variant=* asks for a version that has the variant", async () => {
  expect(versionsIn(await solveOne("engine wick=*", site("")))).toBe("engine@1");
});

describe("values that a validator refuses", () => {
  test("are refused with its words", async () => {
    expect(await refusalOf("engine sides=left,right", site(""))).toMatchInlineSnapshot(`
      "Cannot solve engine sides=left,right:
        - You asked for engine sides=left,right.
        - engine cannot have sides=left,right: one side only. (engine/package.py:4)
      Try: drop or loosen engine sides=left,right."
    `);
  });

  test("are avoided where they are only preferred", async () => {
    const engine = await solveOne("engine", site('  engine: {prefer: ["sides=left,right"]}'));
    expect(engine.variants.get("sides")).toEqual(["left"]);
  });
});

test("a virtual's rule that has a provider as a dependency gets a warning", async () => {
  const rule = '  postbox: {prefer: ["^wanted@1", "^tables", usual]}';
  const { inputs, request, warnings, home } = await prepare("sender", site(rule));
  await concretize(inputs, request);
  expect(warnings.join("\n").replaceAll(`${home}/`, "")).toMatchInlineSnapshot(
    `"packages.yaml:4: under packages:postbox, ^wanted@1 means a provider that depends on wanted. To name the provider itself, write wanted@1."`,
  );
});

test("config that is likely to be a mistake gets warnings", async () => {
  const packages = `${external("engine@2", "/no/such/prefix")}  midle: {version: [1]}
  all:
    prefer: ["%gcc"]
    providers: {postbox: [usual, wanded], postbocks: [usual]}`;
  const { inputs, request, warnings, home } = await prepare("middle", site(packages));
  const { roots } = await concretize(inputs, request);
  warnOfMissingPrefixes(roots, inputs, (message) => warnings.push(message));
  expect(warnings.join("\n").replaceAll(`${home}/`, "")).toMatchInlineSnapshot(`
    "packages.yaml:5: there is no package "midle", so this has no effect. Did you mean middle?
    packages.yaml:8: "wanded" is no provider of postbox, so this has no effect. Did you mean wanted?
    packages.yaml:8: no package provides "postbocks", so this has no effect.
    packages.yaml:7: packages:all:prefer has %gcc, which counts against each package that uses no compiler and can turn default variants off. Use packages:c:prefer:[gcc] instead, and the same for cxx and fortran.
    packages.yaml:4: the prefix /no/such/prefix of the external engine@2 does not exist."
  `);
});
