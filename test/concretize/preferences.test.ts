import { describe, expect, test } from "vitest";
import { solveAll, solveOne, versionsIn } from "./scenario.ts";

describe("versions", () => {
  const recipes = {
    lib: {
      versions: ["develop", "4.0rc1", "3.11", "3.10", "3.1", { version: "2", deprecated: true }],
    },
  };
  const versionOf = async (text: string, packages = "", sources = {}) =>
    String((await solveOne(text, { recipes, packages, sources })).version);

  test("the newest release comes before development versions and prereleases", async () => {
    expect(await versionOf("lib")).toBe("3.11");
    expect(await versionOf("lib@4.0rc1:")).toBe("4.0rc1");
  });

  test("an unquoted 3.10 in config is 3.10", async () => {
    expect(await versionOf("lib", "  lib: {version: [3.10]}")).toBe("3.10");
  });

  test("an exact version that the recipe lacks can be asked for, as can a git ref", async () => {
    expect(await versionOf("lib@=5.5")).toBe("5.5");
    expect(await versionOf("lib@git.main=3.12")).toBe("git.main=3.12");
  });

  test("a deprecated version is used only when allowed and needed", async () => {
    expect(await versionOf("lib@:2", "", { allowsDeprecated: true })).toBe("2");
    expect(await versionOf("lib@:3.1", "", { allowsDeprecated: true })).toBe("3.1");
  });

  test("a range whose upper end is a prefix of its lower end keeps its lower bound", async () => {
    const app = {
      versions: ["2", "1"],
      dependencies: [
        { spec: "liba@2.5.0:2", when: "@2" },
        { spec: "liba", when: "@1" },
      ],
    };
    expect(
      versionsIn(await solveOne("app", { recipes: { app, liba: { versions: ["2.4.0"] } } })),
    ).toBe("app@1 liba@2.4.0");
  });

  test("the sum over the graph is least, which taking the newest first would miss", async () => {
    const middle = { versions: ["2", "1"], dependencies: [{ spec: "leaf@1", when: "@2" }, "leaf"] };
    const root = await solveOne("app", {
      recipes: {
        app: { dependencies: ["middle"] },
        middle,
        leaf: { versions: ["4", "3", "2", "1"] },
      },
    });
    expect(versionsIn(root)).toBe("app@1 leaf@4 middle@1");
  });
});

describe("variants", () => {
  const libs = {
    name: "libs",
    default: "shared,static",
    multi: true,
    values: ["shared", "static", "pic"],
  };
  const recipes = {
    app: { variants: ["shared"], dependencies: ["middle", { spec: "tool", types: ["build"] }] },
    middle: { dependencies: ["lib"] },
    tool: { variants: ["shared"] },
    lib: { variants: ["shared", libs, { name: "fast", when: "+shared" }] },
  };
  const variantsOf = async (text: string, name: string, packages = "") =>
    Object.fromEntries(
      (await solveOne(text, { recipes, packages })).traverse().find((node) => node.name === name)!
        .variants,
    );

  test("config changes defaults, for one package or for all that have the variant", async () => {
    expect(await variantsOf("lib", "lib", "  all: {variants: +shared +other}")).toMatchObject({
      shared: true,
      fast: false,
    });
    expect(await variantsOf("lib", "lib", "  lib: {variants: libs=pic}")).toMatchObject({
      libs: ["pic"],
    });
  });

  test("a conditional variant exists only under its condition, which asking for it turns on", async () => {
    expect(await variantsOf("lib", "lib")).toEqual({ shared: false, libs: ["shared", "static"] });
    const { roots, costs } = await solveAll("lib+fast", { recipes });
    expect([roots[0].satisfies("+shared"), costs[0].get(265)]).toEqual([true, undefined]);
  });

  test("a dependent's = adds to the defaults, and its := replaces them", async () => {
    const libsUnder = async (spec: string) =>
      (await solveOne("user", { recipes: { ...recipes, user: { dependencies: [spec] } } }))
        .find("lib")!
        .variants.get("libs");
    expect(await libsUnder("lib libs=pic")).toEqual(["pic", "shared", "static"]);
    expect(await libsUnder("lib libs:=pic")).toEqual(["pic"]);
  });

  test("++ passes through packages without the variant, and along build edges", async () => {
    expect(await variantsOf("app++shared", "lib")).toMatchObject({ shared: true });
    expect(await variantsOf("app++shared", "tool")).toEqual({ shared: true });
    expect(await variantsOf("app+shared", "lib")).toMatchObject({ shared: false });
  });

  test("a sticky variant is not changed to keep a newer version", async () => {
    const lib = (sticky: boolean) => ({
      versions: ["2", "1"],
      variants: [{ name: "risky", sticky }],
      conflicts: [{ spec: "~risky", when: "@2" }],
    });
    expect(versionsIn(await solveOne("lib", { recipes: { lib: lib(false) } }))).toBe("lib@2");
    expect(versionsIn(await solveOne("lib", { recipes: { lib: lib(true) } }))).toBe("lib@1");
    expect(versionsIn(await solveOne("lib+risky", { recipes: { lib: lib(true) } }))).toBe("lib@2");
  });

  test("a conditional value takes the version that allows it, and none stands alone", async () => {
    const standard = {
      name: "std",
      default: "17",
      values: ["11", "17"],
      conditionalValues: [{ value: "11", when: "@1" }],
    };
    const arch = { name: "arch_list", default: "none", multi: true, values: ["none", "70", "80"] };
    const scenario = {
      recipes: {
        app: { dependencies: ["lib std=11 arch_list=80"] },
        lib: { versions: ["2", "1"], variants: [standard, arch] },
      },
    };
    expect((await solveOne("app", scenario)).satisfies("^lib@1 arch_list:=80")).toBe(true);
  });
});

describe("virtuals", () => {
  const recipes = {
    app: { dependencies: ["va", "vb"] },
    vendor: { variants: ["extra"], provides: ["va", { spec: "vb", when: "+extra" }] },
    free: { provides: ["vb"] },
    modern: { dependencies: ["net@3:"] },
    oldnet: { provides: ["net@:2"] },
    newnet: {
      versions: ["2", "1"],
      provides: [
        { spec: "net@:3", when: "@1" },
        { spec: "net@:1", when: "@2" },
      ],
    },
    solver: { dependencies: ["blas", "lapack"] },
    both: { provides: ["blas", "lapack"], providedTogether: [{ virtuals: ["blas", "lapack"] }] },
    onlyblas: { provides: ["blas"] },
  };

  test("a required provider is the one on the edge, not merely in the graph", async () => {
    const root = await solveOne("app", {
      recipes,
      packages: "  va: {require: vendor}\n  vb: {require: vendor}",
    });
    expect(
      root.edges.map(({ spec, virtuals }) => [spec.name, virtuals, spec.variants.get("extra")]),
    ).toEqual([["vendor", ["va", "vb"], true]]);
  });

  test("the provider must offer the version asked for, even against the preference", async () => {
    expect(
      versionsIn(
        await solveOne("modern", { recipes, packages: "  all: {providers: {net: [oldnet]}}" }),
      ),
    ).toBe("modern@1 newnet@1");
  });

  test("virtuals that are provided together come from one package", async () => {
    const packages = "  all: {providers: {blas: [onlyblas, both]}}";
    expect(versionsIn(await solveOne("solver", { recipes, packages }))).toBe("both@1 solver@1");
  });

  test("a virtual as the root gives its preferred provider", async () => {
    expect((await solveOne("net", { recipes, packages: "  net: {prefer: [oldnet]}" })).name).toBe(
      "oldnet",
    );
    expect(versionsIn(await solveOne("net@3", { recipes }))).toBe("newnet@1");
  });
});

describe("requirements", () => {
  const recipes = {
    app: { dependencies: ["lib"] },
    lib: { versions: ["3", "2", "1"], variants: ["a", "b"] },
  };
  const libUnder = async (packages: string, text = "app") =>
    (await solveOne(text, { recipes, packages })).find("lib")!;

  test("the first alternative that can hold is taken", async () => {
    const packages = '  lib: {require: [{one_of: ["@1", "@2"]}]}';
    expect(String((await libUnder(packages)).version)).toBe("1");
    expect(String((await libUnder(packages, "app ^lib@2:")).version)).toBe("2");
  });

  test("a preference yields to the request, and a conflict is avoided", async () => {
    expect((await libUnder("  lib: {prefer: [+a]}")).satisfies("+a")).toBe(true);
    expect((await libUnder("  lib: {prefer: [+a]}", "app ^lib~a")).satisfies("~a")).toBe(true);
    expect(String((await libUnder('  lib: {conflict: ["@3"]}')).version)).toBe("2");
  });

  test("a rule under all skips packages that it makes no sense for, and a package's own replaces it", async () => {
    expect((await libUnder("  all: {require: +a}")).satisfies("+a~b")).toBe(true);
    expect((await libUnder("  all: {require: +a}\n  lib: {require: +b}")).satisfies("~a+b")).toBe(
      true,
    );
  });

  test("a conditional requirement holds only under its condition", async () => {
    const packages = '  lib: {require: [{spec: +a, when: "@:2"}]}';
    expect((await libUnder(packages)).satisfies("@3~a")).toBe(true);
    expect((await libUnder(packages, "app ^lib@2")).satisfies("+a")).toBe(true);
  });
});

describe("targets", () => {
  const recipes = {
    app: { dependencies: ["lib", { spec: "tool", types: ["build"] }] },
    lib: {},
    tool: {},
  };
  const targetsOf = async (text: string, packages = "") =>
    (await solveOne(text, { recipes, packages })).traverse().map(({ target }) => target);

  test("what a package loads follows its target, and its build tools keep the best", async () => {
    const packages = "  all: {target: [haswell]}";
    expect(await targetsOf("app", packages)).toEqual(["haswell", "haswell", "haswell"]);
    expect(await targetsOf("app target=x86_64_v2", packages)).toEqual([
      "x86_64_v2",
      "x86_64_v2",
      "haswell",
    ]);
  });
});

test("test dependencies join the graph only when asked for", async () => {
  const check = { spec: "check", types: ["test"] };
  const recipes = {
    app: { dependencies: ["lib", check] },
    lib: { dependencies: [check] },
    check: {},
  };
  const testers = async (tests?: "root" | "all") =>
    (await solveOne("app", { recipes, request: { tests } }))
      .traverse()
      .filter(({ edges }) => edges.some(({ types }) => types.includes("test")))
      .map(({ name }) => name);
  expect([await testers(), await testers("root"), await testers("all")]).toEqual([
    [],
    ["app"],
    ["app", "lib"],
  ]);
});

test("patches follow from the solved graph, those of dependents included", async () => {
  const recipes = {
    app: { dependencies: [{ spec: "lib", patches: [{ sha256: "fromapp", when: "@2" }] }] },
    lib: {
      versions: ["2", "1"],
      patches: [
        { sha256: "own", when: "" },
        { sha256: "old", when: "@1" },
      ],
    },
  };
  expect((await solveOne("app", { recipes })).find("lib")!.patches).toEqual(["fromapp", "own"]);
  expect((await solveOne("lib@1", { recipes })).patches).toEqual(["own", "old"]);
});
