import { describe, expect, test } from "vitest";
import { build, compilers, refusalOf, solveAll, solveOne, versionsIn } from "./scenario.ts";

describe("duplicates", () => {
  const run = (spec: string) => ({ spec, types: ["build", "run"] });
  const recipes = {
    cmake: { tags: ["build-tools"], versions: ["3", "2"] },
    helper: { versions: ["3", "2"] },
    app: { dependencies: [build("cmake@3"), "old"] },
    old: { dependencies: [build("cmake@2")] },
    easy: { dependencies: [build("cmake"), "old"] },
    runner: { dependencies: [run("cmake@3"), "oldrunner"] },
    oldrunner: { dependencies: [run("cmake@2")] },
    stuck: { dependencies: [build("helper@3"), "oldstuck"] },
    oldstuck: { dependencies: [build("helper@2")] },
  };

  test("a build tool appears twice when it must, and only then", async () => {
    const { roots, costs } = await solveAll("app", { recipes });
    expect([versionsIn(roots[0]), costs[0].get(110), costs[0].get(100)]).toEqual([
      "app@1 cmake@2 cmake@3 old@1",
      1,
      1,
    ]);
    expect(versionsIn(await solveOne("easy", { recipes }))).toBe("cmake@2 easy@1 old@1");
  });

  test("what is loaded together shares one copy, as does anything that is no build tool", async () => {
    expect(await refusalOf("runner", { recipes })).toContain("must share one cmake");
    expect(await refusalOf("stuck", { recipes })).toContain("oldstuck needs helper@2");
    const files = (strategy: string) => ({
      "concretizer.yaml": `concretizer: {duplicates: {strategy: ${strategy}}}`,
    });
    expect(await refusalOf("app", { recipes, files: files("none") })).toContain(
      "old needs cmake@2",
    );
    expect(versionsIn(await solveOne("stuck", { recipes, files: files("full") }))).toBe(
      "helper@2 helper@3 oldstuck@1 stuck@1",
    );
  });

  test("an extension and its build dependencies extend the same interpreter", async () => {
    const extension = (...dependencies: unknown[]) => ({ extends: ["python"], dependencies });
    const python = { tags: ["build-tools"], versions: ["3", "2"] };
    const scenario = {
      recipes: {
        python,
        front: extension(run("python@3"), build("back")),
        back: extension(run("python@2")),
      },
    };
    expect(await refusalOf("front", scenario)).toMatch(/the same python|share one python/);
  });
});

test("a dependency is not its own reason", async () => {
  const recipes = {
    app: {
      variants: ["extra"],
      dependencies: [
        { spec: "lib", when: "+extra" },
        { spec: "lib@2:", when: "^lib" },
      ],
    },
    lib: { versions: ["2"] },
    top: { dependencies: ["app"] },
  };
  expect((await solveOne("top ^lib", { recipes })).satisfies("^app+extra")).toBe(true);
});

test("a cycle is broken by giving up a default", async () => {
  const recipes = {
    a: { dependencies: ["b"] },
    b: {
      variants: [{ name: "loop", default: true }],
      dependencies: [{ spec: "a", when: "+loop" }],
    },
  };
  expect((await solveOne("a", { recipes })).satisfies("^b~loop")).toBe(true);
});

test("a conflict that names another package holds between packages loaded together", async () => {
  const recipes = {
    app: { dependencies: ["one", "two"] },
    one: { conflicts: ["two@2"] },
    two: { versions: ["2", "1"] },
  };
  expect(versionsIn(await solveOne("app", { recipes }))).toBe("app@1 one@1 two@1");
});

test("an installation is not reused beside another provider of a virtual that it loads", async () => {
  const recipes = {
    app: { dependencies: ["lib", "mpi"] },
    lib: { dependencies: ["mpi"] },
    mpich: { provides: ["mpi"] },
    openmpi: { provides: ["mpi"] },
  };
  const installed = [await solveOne("lib ^mpich", { recipes })];
  expect((await solveOne("app", { recipes, installed })).find("lib")).toBe(installed[0]);
  expect(versionsIn(await solveOne("app ^mpi=openmpi", { recipes, installed }))).toBe(
    "app@1 lib@1 openmpi@1",
  );
});

describe("several roots", () => {
  const recipes = {
    a: { dependencies: ["lib"] },
    b: { dependencies: ["lib@:2"] },
    d: { dependencies: ["lib@3"] },
    lib: { versions: ["3", "2", "1"] },
  };
  const libsOf = async (text: string, options) =>
    (await solveAll(text, { recipes, options })).roots.map((root) =>
      String(root.find("lib")!.version),
    );

  test("are solved together, apart, or together where possible", async () => {
    expect(await libsOf("a b", { unify: true })).toEqual(["2", "2"]);
    expect(await libsOf("a b", { unify: false })).toEqual(["3", "2"]);
    expect(await libsOf("a b d", { unify: "when_possible" })).toEqual(["3", "2", "3"]);
    expect(await libsOf("lib@1 lib@2 a", { unify: "when_possible" })).toEqual(["1", "2", "2"]);
    expect(await refusalOf("b d", { recipes })).toContain("concretizer:unify");
  });

  test("are unified with the roots that are kept", async () => {
    expect(await libsOf("a", { keep: [await solveOne("b ^lib@1", { recipes })] })).toEqual(["1"]);
  });

  test("none goes missing, even one that names itself", async () => {
    expect((await solveAll("a ^lib lib ^lib", { recipes })).roots.map(({ name }) => name)).toEqual([
      "a",
      "lib",
    ]);
  });
});

describe("reuse", () => {
  const recipes = {
    app: { versions: ["2", "1"], dependencies: [build("c"), "lib"] },
    lib: { versions: ["2", "1"], dependencies: [build("c")] },
  };
  const packages = compilers("gcc@12.2.0", "llvm@15.0.7");
  async function after(text: string, reuse: unknown) {
    const installed = [await solveOne("app@1 ^lib@1", { recipes, packages })];
    const files = { "concretizer.yaml": `concretizer: {reuse: ${JSON.stringify(reuse)}}` };
    return versionsIn(await solveOne(text, { recipes, packages, installed, files }));
  }

  test.each([
    ["app", true, "app@1 lib@1"],
    ["app %gcc@12", true, "app@1 lib@1"],
    ["app %llvm", true, "app@2 lib@1"],
    ["app@2", true, "app@2 lib@1"],
    ["app", false, "app@2 lib@2"],
    ["app", "dependencies", "app@2 lib@1"],
    ["app", { exclude: ["lib"] }, "app@2 lib@2"],
    ["app", { include: ["lib"] }, "app@2 lib@1"],
    ["app", { from: [{ type: "buildcache" }] }, "app@2 lib@2"],
    ["app", { from: [{ type: "local", include: ["%llvm"] }] }, "app@2 lib@2"],
  ])("%s with reuse %j gives %s", async (text, reuse, expected) => {
    expect(await after(text, reuse)).toBe(expected);
  });

  test("an installation is reused as it is, although its recipe has changed, but not against a requirement", async () => {
    const installed = [await solveOne("app", { recipes, packages })];
    const changed = {
      ...recipes,
      app: { versions: ["3"], dependencies: [build("c"), "lib"], conflicts: ["@2"] },
    };
    expect((await solveOne("app", { recipes: changed, packages, installed })).hash).toBe(
      installed[0].hash,
    );
    expect(
      versionsIn(
        await solveOne("app", {
          recipes,
          packages: `${packages}  lib: {require: "@1"}`,
          installed,
        }),
      ),
    ).toBe("app@2 lib@1");
    const withLlvm = await solveOne("app", {
      recipes,
      packages: `${packages}  c: {require: [llvm]}`,
      installed,
    });
    expect(withLlvm.find("lib")!.compilerFor("c")!.name).toBe("llvm");
  });
});

describe("externals", () => {
  const recipes = {
    app: { dependencies: ["net"] },
    neta: {
      versions: ["9"],
      variants: [{ name: "fast", default: true }],
      provides: ["net"],
      dependencies: ["lib"],
    },
    netb: { provides: ["net"] },
    lib: {},
  };

  test("are completed with defaults, and used even with reuse off", async () => {
    const packages = "  neta: {externals: [{spec: neta@2, prefix: /neta}]}";
    const neta = (await solveOne("app", { recipes, packages, sources: { reuse: false } })).find(
      "net",
    )!;
    expect([neta.external?.path, neta.satisfies("@=2+fast target=x86_64"), neta.edges]).toEqual([
      "/neta",
      true,
      [],
    ]);
  });

  test("take the target that config requires, and an extension its one interpreter", async () => {
    const plugin = { extends: ["lib"], dependencies: ["lib"] };
    const entries = ["plugin", "lib"].map(
      (name) => `  ${name}: {externals: [{spec: ${name}@5, prefix: /usr}]}\n`,
    );
    const packages = `  all: {require: [target=x86_64_v2]}\n${entries.join("")}`;
    const root = await solveOne("plugin", { recipes: { ...recipes, plugin }, packages });
    expect([versionsIn(root), root.target]).toEqual(["lib@5 plugin@5", "x86_64_v2"]);
  });

  test("depend on other externals, by spec or by id", async () => {
    const lib =
      "  lib: {externals: [{spec: lib@7, prefix: /seven, id: seven}, {spec: lib@8, prefix: /eight}]}\n";
    for (const entry of ["spec: neta@2 ^lib@7", "spec: neta@2, dependencies: [{id: seven}]"]) {
      const root = await solveOne("app ^neta", {
        recipes,
        packages: `${lib}  neta: {externals: [{prefix: /neta, ${entry}}]}`,
      });
      expect(versionsIn(root)).toBe("app@1 lib@7 neta@2");
    }
  });
});
