import { describe, expect, test } from "vitest";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { build, compilers, refusalOf, solveAll, solveOne } from "./scenario.ts";

const c = build("c");
const codecs = { name: "codecs", default: "raw", values: ["raw", "gz", "xz"], multi: true };
const mode = { name: "mode", default: "fast", values: ["fast", "debug"] };
const recipes = {
  top: {
    variants: [codecs, mode],
    dependencies: [c, "right", "left", "base cflags=-t", build("tool")],
  },
  left: { variants: [codecs], dependencies: [c, "base cflags='-z1 -z2'", build("tool")] },
  right: { dependencies: [c, "base cflags=-a"] },
  base: { variants: [codecs, mode], dependencies: [c] },
  tool: { tags: ["build-tools"], dependencies: [c] },
  picky: {
    versions: ["2", "1"],
    dependencies: [c, "base"],
    conflicts: [{ spec: "^base cflags=-Ofast", when: "@2" }],
  },
};
const scenario = { recipes, packages: compilers("gcc@12.2.0", "llvm@15.0.7") };
const cflags = (node: ConcreteSpec | undefined) => node!.flags.cflags?.join(" ") ?? "";

describe("compiler flags", () => {
  test("come from dependents, then requirements, then the request", async () => {
    const packages = `${scenario.packages}  base: {require: ["cflags=-y", "cflags=-x"]}\n`;
    const top = await solveOne("top ^base cflags=-O3", { recipes, packages });
    expect(cflags(top.find("base"))).toBe("-t -z1 -z2 -a -x -y -O3");
  });

  test("of two requests make two builds, where the roots may differ", async () => {
    const options = { unify: "when_possible" } as const;
    const { roots } = await solveAll("base cflags=-O0 base cflags=-O3", { ...scenario, options });
    expect(roots.map(cflags)).toEqual(["-O0", "-O3"]);
  });

  test("of two requests are refused for one graph", async () => {
    expect(await refusalOf("base cflags=-O0 base cflags=-O3", scenario)).toMatchInlineSnapshot(`
      "Cannot solve base cflags=-O0 and base cflags=-O3 together:
        - You asked for base cflags=-O0.
        - You asked for base cflags=-O3.
        - One build of base has the cflags of one request.
      Try: drop or loosen base cflags=-O0 or base cflags=-O3.
       Or: let the roots differ, with concretizer:unify set to when_possible or false."
    `);
  });

  test("of two requests go to two copies of a build tool", async () => {
    const files = { "concretizer.yaml": "concretizer: {duplicates: {max_dupes: {tool: 2}}}" };
    const top = await solveOne("top %tool cflags=-O2 ^left %tool cflags=-g", {
      ...scenario,
      files,
    });
    expect([top, top.find("left")!].map((node) => cflags(node.find("tool")))).toEqual([
      "-O2",
      "-g",
    ]);
  });

  test("are passed down to what is loaded and has the same compiler, unless it has its own", async () => {
    const top = await solveOne("top cflags==-g %gcc ^left cflags=-O1 ^right %llvm", scenario);
    const names = ["left", "right", "base", "tool"];
    expect(names.map((name) => cflags(top.find(name)))).toEqual([
      "-O1",
      "",
      "-t -z1 -z2 -a -g",
      "",
    ]);
  });

  test("that are passed down count for conflicts", async () => {
    const picky = await solveOne("picky cflags==-Ofast", {
      recipes,
      packages: compilers("gcc@12.2.0"),
    });
    expect([String(picky.version), cflags(picky.find("base"))]).toEqual(["1", "-Ofast"]);
  });

  test("cannot be passed down by two packages", async () => {
    const packages = compilers("gcc@12.2.0");
    expect(await refusalOf("top cflags==-g ^left cflags==-O1", { recipes, packages }))
      .toMatchInlineSnapshot(`
        "Cannot solve top cflags==-g ^left cflags==-O1:
          - You asked for top cflags==-g.
          - You asked for top ^left cflags==-O1.
          - top needs base cflags=-t. (top/package.py:4)
          - base needs c. (base/package.py:1)
          - Only one package can pass cflags down to base.
          - left needs base cflags='-z1 -z2'. (left/package.py:2)
        Try: give base its own cflags in the request.
         Or: drop or loosen top cflags==-g or top ^left cflags==-O1."
      `);
  });
});

describe("a variant that is passed down", () => {
  test("has the values of all who pass it, and no others", async () => {
    const top = await solveOne("top codecs==gz ^left codecs==xz", scenario);
    expect(top.find("base")!.variants.get("codecs")).toEqual(["gz", "xz"]);
  });

  test("spares the compiler", async () => {
    const gcc = { tags: ["compiler"], versions: ["12.2.0"], provides: ["c"], variants: [mode] };
    const top = await solveOne("top mode==debug", {
      recipes: { ...recipes, gcc },
      packages: compilers("gcc@12.2.0"),
    });
    expect(["base", "gcc"].map((name) => top.find(name)!.variants.get("mode"))).toEqual([
      "debug",
      "fast",
    ]);
    expect(top.satisfies("top mode==debug")).toBe(true);
  });
});
