import { expect, test } from "vitest";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { build, compilers, refusalOf, solveOne } from "./scenario.ts";

const recipes = {
  app: { dependencies: [build("c"), "lib"] },
  lib: { dependencies: [build("c"), build("tool")] },
  tool: { dependencies: [build("c")] },
  mixed: { dependencies: [build("c"), build("cxx"), build("fortran")] },
  picky: { dependencies: [build("c")], conflicts: ["%gcc"] },
  user: { dependencies: [build("c"), "picky"] },
};
const packages = compilers("gcc@12.2.0", "gcc@13.1.0", "llvm@15.0.7");

const compilersIn = (root: ConcreteSpec) =>
  root
    .traverse()
    .flatMap((node) =>
      node.compilerFor("c")
        ? `${node.name}%${node.compilerFor("c")!.name}@${node.compilerFor("c")!.version.upTo(1)}`
        : [],
    )
    .join(" ");
const solved = async (text: string, extra = {}) =>
  compilersIn(await solveOne(text, { recipes, packages, ...extra }));

test("a compiler brings the wrapper, its runtime and libc", async () => {
  const root = await solveOne("mixed %gcc@12", { recipes, packages });
  expect(
    root.edges.map(({ spec, types, virtuals }) => `${spec.name} ${types} ${virtuals}`),
  ).toEqual([
    "compiler-wrapper build ",
    "gcc build c,cxx,fortran",
    "gcc-runtime link fortran-rt,libgfortran",
    "glibc link libc",
  ]);
  expect(String(root.find("gcc-runtime")!.version)).toBe("12.2.0");
});

test("one compiler serves the whole graph where it can", async () => {
  expect(await solved("app")).toBe("app%gcc@13 lib%gcc@13 tool%gcc@13");
  expect(await solved("app %gcc@12")).toBe("app%gcc@12 lib%gcc@12 tool%gcc@12");
  expect(await solved("app %llvm")).toBe("app%llvm@15 lib%llvm@15 tool%llvm@15");
});

test("compilers mix where the request says so, but nothing loads what a newer gcc built", async () => {
  expect(await solved("app %gcc@13 ^lib %gcc@12")).toBe("app%gcc@13 lib%gcc@12 tool%gcc@12");
  expect(await refusalOf("app %gcc@12 ^lib %gcc@13", { recipes, packages })).toContain(
    "can load only what gcc@:12.2.0 builds",
  );
});

test("mixing can be forbidden, except for listed packages", async () => {
  const files = (value: string) => ({
    files: { "concretizer.yaml": `concretizer: {compiler_mixing: ${value}}` },
  });
  expect(await solved("user %gcc", files("[picky]"))).toBe("user%gcc@13 picky%llvm@15");
  expect(await refusalOf("user %gcc", { recipes, packages, ...files("false") })).toContain(
    "allows only one compiler for c",
  );
});

test("C and C++ come from one compiler, and Fortran may come from another", async () => {
  const root = await solveOne("mixed %cxx=llvm", { recipes, packages });
  expect(["c", "cxx", "fortran"].map((language) => root.compilerFor(language)!.name)).toEqual([
    "llvm",
    "llvm",
    "gcc",
  ]);
});

test("a toolchain binds only the languages that a package uses", async () => {
  const toolchain = "[{spec: '%c=llvm', when: '%c'}, {spec: '%fortran=gcc@12', when: '%fortran'}]";
  const files = { "toolchains.yaml": `toolchains: {blend: ${toolchain}}` };
  expect(await solved("tool %blend", { files })).toBe("tool%llvm@15");
  expect(
    String(
      (await solveOne("mixed %blend", { recipes, packages, files })).compilerFor("fortran")!
        .version,
    ),
  ).toBe("12.2.0");
});

test("a requirement on a language picks the compiler, and %% outweighs a preference", async () => {
  expect(await solved("app", { packages: `${packages}  c: {require: [llvm]}` })).toBe(
    "app%llvm@15 lib%llvm@15 tool%llvm@15",
  );
  expect(await solved("app %%c=llvm", { packages: `${packages}  c: {prefer: [gcc]}` })).toBe(
    "app%llvm@15 lib%llvm@15 tool%gcc@13",
  );
});

test("a compiler is built with an existing one, and can then be used", async () => {
  const scenario = { recipes, packages: compilers("gcc@12.2.0") };
  const gcc = await solveOne("gcc@13", scenario);
  expect(compilersIn(gcc)).toBe("gcc%gcc@12");
  const tool = await solveOne("tool %gcc@13", {
    ...scenario,
    installed: [gcc],
    sources: { reuse: false },
  });
  expect(tool.compilerFor("c")!.hash).toBe(gcc.hash);
});

test("an old compiler holds the target back", async () => {
  expect((await solveOne("tool", { recipes, packages })).target).toBe("haswell");
  expect(
    (await solveOne("tool %gcc@4.4.7", { recipes, packages: compilers("gcc@4.4.7", "gcc@12.2.0") }))
      .target,
  ).toBe("core2");
});

test("flags stand in the order compiler, dependent, requirement, request", async () => {
  const withFlags = `${compilers("gcc@12.2.0, extra_attributes: {flags: {cflags: -a}}")}  tool: {require: cflags=-c}`;
  const parent = { dependencies: ["tool cflags=-b"] };
  const root = await solveOne("parent ^tool cflags=-d", {
    recipes: { ...recipes, parent },
    packages: withFlags,
  });
  expect(root.find("tool")!.flags.cflags).toEqual(["-a", "-b", "-c", "-d"]);
});

test("== hands flags down to what is loaded, not to build tools or runtimes", async () => {
  const root = await solveOne("app cflags==-g", { recipes, packages });
  expect(
    root
      .traverse()
      .filter(({ flags }) => flags.cflags?.length)
      .map(({ name }) => name),
  ).toEqual(["app", "lib"]);
});

test("a dependency that can never hold does not satisfy %", async () => {
  const odd = { dependencies: [build("c"), { spec: "gcc", when: "platform=darwin" }] };
  const root = await solveOne("odd %gcc@12", { recipes: { odd }, packages });
  expect(compilersIn(root)).toBe("odd%gcc@12");
});

test("a variant may have the name of a kind of flags", async () => {
  const odd = { variants: [{ name: "cflags", default: "opt", values: ["opt"] }, "fast"] };
  expect((await solveOne("odd", { recipes: { odd } })).hash).toMatch(/^[a-z2-7]{32}$/);
});

test("a rule on a language judges an installation by its own compiler", async () => {
  const installed = [await solveOne("lib %llvm", { recipes, packages })];
  const under = (rule: string) => solved("lib", { installed, packages: packages + rule });
  expect(await under("")).toMatch(/^lib%llvm@15 /);
  expect(await under("  c: {require: [gcc]}\n")).toBe("lib%gcc@13 tool%gcc@13");
  expect(await under("  c: {prefer: [gcc]}\n")).toBe("lib%gcc@13 tool%gcc@13");
});
