import { describe, expect, test } from "vitest";
import { findFaults } from "../../src/concretize/answer/verify.ts";
import { solveOrExplain } from "../../src/concretize/concretize.ts";
import { whyPresent, whyVersion } from "../../src/concretize/explain/why.ts";
import { Inventory } from "../../src/concretize/inputs/inventory.ts";
import { withVariantsMovedBack } from "../../src/concretize/inputs/old-spelling.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { build, compilers, prepare, refusalOf, solveOne } from "./scenario.ts";

const recipes = {
  app: {
    variants: [
      { name: "parallel", default: true },
      { name: "api", default: "v2", values: ["v1", "v2"] },
    ],
    dependencies: ["middle", { spec: "net", when: "+parallel" }],
  },
  middle: { versions: ["2", "1"], dependencies: [{ spec: "liba@:2", when: "@2" }, "liba"] },
  liba: { versions: ["3", "2", { version: "1", deprecated: true }] },
  neta: { provides: ["net"], dependencies: [build("c")] },
  typo: { dependencies: ["lib-a"] },
};
const packages = compilers("gcc@9.5.0", "gcc@12.2.0");
const refusal = (text: string, more = "") =>
  refusalOf(text, { recipes, packages: packages + more });

describe("a refusal", () => {
  test("is the chain from the request to what contradicts it", async () => {
    expect(await refusal("app ^middle@2 ^liba@3")).toMatchInlineSnapshot(`
      "Cannot solve app ^liba@3 ^middle@2:
        - You asked for app ^middle@2.
        - You asked for app ^liba@3.
        - middle@2 needs liba@:2. (middle/package.py:1)
      Try: drop or loosen app ^middle@2 or app ^liba@3."
    `);
  });

  test("cites config by file and line", async () => {
    expect(
      await refusal(
        "app+parallel",
        "  app:\n    require:\n    - spec: ~parallel\n      message: This site has no network",
      ),
    ).toMatchInlineSnapshot(`
      "Cannot solve app+parallel:
        - You asked for app+parallel.
        - app must have ~parallel: This site has no network. (packages.yaml:6)
      Try: loosen the rule at packages.yaml:6.
       Or: drop or loosen app+parallel."
    `);
  });

  test("says why a package cannot be brought in", async () => {
    expect(await refusal("app~parallel ^neta")).toMatchInlineSnapshot(`
      "Cannot solve app~parallel ^neta:
        - You asked for app~parallel.
        - You asked for app ^neta.
        - app depends on net only with +parallel. (app/package.py:2)
        - Nothing else that the roots could link to or run can bring in net or neta.
      Try: drop or loosen app~parallel or app ^neta."
    `);
  });

  test("names the flag that allows deprecated versions", async () => {
    expect(await refusal("app ^liba@1")).toMatchInlineSnapshot(`
      "Cannot solve app ^liba@1:
        - You asked for app ^liba@1.
        - liba@1 is deprecated. (liba/package.py:3)
      Try: allow deprecated versions with --deprecated.
       Or: drop or loosen app ^liba@1."
    `);
  });

  test("points at a typo in a recipe", async () => {
    expect(await refusal("typo")).toMatchInlineSnapshot(`
      "Cannot solve typo:
        - typo needs lib-a. (typo/package.py:1)
        - There is no package "lib-a". Did you mean liba?
      Try: correct the name, or add the repository that has it."
    `);
  });

  test("says that building is forbidden, and what is wrong with each external", async () => {
    const more =
      "  net: {buildable: false}\n  neta: {externals: [{spec: neta@1 %gcc@9, prefix: /neta}]}";
    expect(await refusal("app ^neta %gcc@12", more)).toMatchInlineSnapshot(`
      "Cannot solve app ^neta %gcc@12:
        - You asked for app ^neta %gcc@12.
        - neta may not be built (packages:net:buildable is false). (packages.yaml:4)
          The external neta@1 in /neta is rejected: it has %gcc@9.5.0, and neta %gcc@12 is needed. (packages.yaml:5)
      Try: add an external neta that fits.
       Or: set packages:net:buildable to true.
       Or: drop or loosen app ^neta %gcc@12."
    `);
  });

  test("says why a compiler was passed over", async () => {
    const broken = compilers("gcc@12.2.0, extra_attributes: {compilers: {c: /no/such/gcc}}");
    expect(await refusalOf("neta", { recipes, packages: broken })).toMatchInlineSnapshot(`
      "Cannot solve neta:
        - neta needs c. (neta/package.py:1)
        - A compiler for c must be installed before it is used, and none is.
          The external gcc@12.2.0 in /gcc0 is rejected: /no/such/gcc does not exist. (packages.yaml:2)
      Try: mend the entry at packages.yaml:2.
       Or: install a compiler for c with the system's package manager, then run \`tspack compiler find\`."
    `);
  });

  test.each([
    ["midle", "Did you mean middle?"],
    ["lbia", "Did you mean liba?"],
    ["app ^net+fast", "as in ^neta+fast."],
    ["neta %llvm", "`tspack install llvm`"],
    ["app+paralel", "Did you mean parallel?"],
    ["app api=v3", "It can be v2 or v1."],
    ["app parallel=maybe", "Write +parallel or ~parallel."],
    ["app ^liba@9", "It has 3 and 2."],
    ["app target=haswel", "Did you mean haswell?"],
    ["app ^net=liba", "Use neta."],
    ["+parallel", "names no package"],
  ])("of %s says: %s", async (text, expected) => {
    expect(await refusal(text)).toContain(expected);
  });
});

test("a variant after %gcc goes to the package when only the package has it", async () => {
  const { inputs, warnings } = await prepare("app", { recipes });
  const moved = withVariantsMovedBack(parseSpec("app %gcc@12 ~parallel"), inputs.catalog, (text) =>
    warnings.push(text),
  );
  expect([String(moved), warnings.length]).toEqual(["app~parallel %gcc@12", 1]);
});

test("why gives the chain to a package, and what holds its version back", async () => {
  async function why(text: string, name: string) {
    const { inputs, request } = await prepare(text, { recipes, packages });
    const answer = await solveOrExplain(inputs, request, {});
    const inventory = new Inventory(inputs, request);
    const node = answer.roots[0]!.find(name)!;
    const { summary, statements } = whyVersion(inventory, answer, node, {});
    return [
      ...whyPresent(inventory, answer.roots[0]!, node).chain,
      { text: summary },
      ...statements,
    ].map(({ text }) => text);
  }
  expect(await why("app ^middle@2", "liba")).toMatchInlineSnapshot(`
    [
      "app needs middle",
      "middle@2 needs liba@:2",
      "liba is 2 rather than 3",
      "You asked for app ^middle@2",
      "middle@2 needs liba@:2",
    ]
  `);
  expect(await why("middle", "liba")).toMatchInlineSnapshot(`
    [
      "middle@2 needs liba@:2",
      "liba is 2 rather than 3",
      "It would move middle from 2 to 1",
      "The cost for less preferred versions of roots would go from 0 to 1",
    ]
  `);
  expect(await why("app", "neta")).toMatchInlineSnapshot(`
    [
      "app+parallel needs net, which neta provides",
      "1 is the newest version of neta",
    ]
  `);
});

test("the checker finds what is wrong with a graph", async () => {
  const root = await solveOne("middle", { recipes });
  const stricter = {
    ...recipes,
    middle: {
      versions: ["2"],
      variants: ["fresh"],
      dependencies: ["liba@3", "app"],
      conflicts: ["@2"],
    },
  };
  const { inputs, request } = await prepare("middle@1", { recipes: stricter });
  const built = new Map([[root, inputs.catalog.metadata("middle")!]]);
  expect(
    findFaults(new Inventory(inputs, request), [[request.roots[0], root]], {
      specs: new Map(root.traverse().entries()),
      built,
      rewired: new Map(),
    }),
  ).toMatchInlineSnapshot(`
    [
      "middle@2 cannot have fresh=",
      "middle@2 lacks its dependency liba@3",
      "middle@2 lacks its dependency app",
      "middle@2 conflicts with @2",
      "middle does not satisfy middle@1",
    ]
  `);
});

test("a solve stops when its time is up", async () => {
  expect(await refusalOf("app", { recipes, packages, options: { timeoutSeconds: -1 } })).toContain(
    "No answer was found within concretizer:timeout",
  );
});

test("a refusal names every virtual that does not exist", async () => {
  expect(await refusal("neta %c,fortan,rust=gcc")).toMatchInlineSnapshot(`
    "No package provides "fortan" or "rust".
    Did you mean fortran?"
  `);
});

test("a refusal says which values of a variant go together", async () => {
  const choice = { default: "tcp", values: ["none", "tcp", "udp", "shm"], multi: true };
  const variants = [
    { ...choice, name: "links", disjointSets: [["none"], ["tcp", "udp"], ["shm"]] },
    { ...choice, name: "extras" },
  ];
  const scenario = { recipes: { relay: { variants } } };
  expect(await refusalOf("relay links=udp,shm", scenario)).toMatchInlineSnapshot(`
    "Cannot solve relay links=shm,udp:
      - You asked for relay links=shm,udp.
      - relay takes values of links from only one group: (none), (tcp and udp) or (shm). (relay/package.py:1)
    Try: drop or loosen relay links=shm,udp."
  `);
  expect(await refusalOf("relay extras=none,udp", scenario)).toContain(
    "relay cannot have extras=none beside another value",
  );
});
