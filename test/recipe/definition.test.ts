import { describe, expect, it } from "vitest";
import { RecipeFixture, recipeText } from "../support/recipes.ts";

describe("a package.ts", () => {
  it("gives each directive its file and line, even when computed or imported", async () => {
    const fixture = new RecipeFixture({
      "site/shared.ts": `\nexport const common = [{ spec: "zlib" }];`,
      "site/a": `import { cmakePackage } from "tspack/recipe";
import { common } from "../shared.ts";
interface Erased { only: "a type" }
export default cmakePackage({
  url: "https://example.org/a-{version}.tar.gz",
  versions: [{ version: "1.10" }],
  variants: {
    mpi: { default: true },
  },
  dependencies: [
    ...common,
    "cxx",
    { spec: "mpi@3:", when: "+mpi", type: ["run", "build"] },
    ...["x", "y"].map((spec) => ({ spec })),
  ],
  provides: [{ spec: ["blas", "lapack@3"] }],
});`,
    });
    const metadata = (await fixture.open()).metadata("a")!;
    expect(metadata.files).toEqual([fixture.path("site/a"), fixture.path("site/shared.ts")]);
    expect(metadata.versions).toEqual([
      { version: "1.10", url: "https://example.org/a-1.10.tar.gz", line: 6 },
    ]);
    expect(metadata.variants.map(({ name, line }) => `${name}:${line}`)).toEqual([
      "build_system:4",
      "build_type:4",
      "generator:4",
      "ipo:4",
      "mpi:8",
    ]);
    expect(metadata.dependencies.slice(3)).toEqual([
      { spec: "zlib", when: "", types: ["build", "link"], file: 1, line: 2 },
      { spec: "cxx", when: "", types: ["build"], line: 12 },
      { spec: "mpi@3:", when: "+mpi", types: ["build", "run"], line: 13 },
      { spec: "x", when: "", types: ["build", "link"], line: 14 },
      { spec: "y", when: "", types: ["build", "link"], line: 14 },
    ]);
    expect(metadata.providedTogether).toEqual([
      { virtuals: ["blas", "lapack"], when: "", line: 16 },
    ]);
  });

  it("declares variants of every kind", async () => {
    const body = `variants: {
      many: { default: ["a", "b"], values: ["a", "b", { value: "c", when: "@2:" }] },
      free: { default: "x", sticky: true },
      sets: { default: ["none"], disjointSets: [["none"], ["p", "q"]] },
      twice: [{ default: false }, { default: true, when: "@2:" }],
    }`;
    const repos = await new RecipeFixture({ "site/a": recipeText(body) }).open();
    expect(repos.metadata("a")?.variants.slice(1)).toMatchObject([
      {
        default: "a,b",
        multi: true,
        values: ["a", "b", "c"],
        conditionalValues: [{ value: "c", when: "@2:" }],
      },
      { default: "x", multi: false, sticky: true, values: null },
      { multi: true, values: ["none", "p", "q"], disjointSets: [["none"], ["p", "q"]] },
      { name: "twice", default: false, when: "" },
      { name: "twice", default: true, when: "@2:" },
    ]);
    expect(await repos.acceptsValue("a", "free", "anything")).toBe(true);
  });

  it.each([
    [`\ndependecies: []`, 4, /dependecies is not a known key\. Did you mean dependencies\?/],
    [`configureArgs: []`, 3, /configureArgs is not a known key/],
    [`url: "u", versions: [\n{ version: 1.10 }]`, 4, /version must be text in quotes, not 1\.1/],
    [`url: "u", versions: [{ version: "1",\nsha256: "abc" }]`, 4, /sha256 must be a checksum/],
    [`versions: [\n{ version: "1" }]`, 4, /has no source/],
    [`url: "u", versions: [\n{ version: "1", tag: "v1" }]`, 4, /needs "git"/],
    [`url: "u", versions: [{ version: "1" },\n{ version: "1" }]`, 4, /repeats version 1/],
    [`dependencies: ["a",\n"b@@1"]`, 4, /dependencies\[1\] is not valid/],
    [`dependencies: ["+shared"]`, 3, /does not start with a package name/],
    [`dependencies: [{ spec: "a",\ntype: "buidl" }]`, 4, /one of build, link, run, test/],
    [`dependencies: [{ when: "@1" }]`, 3, /needs "spec"/],
    [`variants: { v: { values: ["a"],\ndefault: "b" } }`, 4, /not among the values/],
    [`variants: { target: { default: true } }`, 3, /specs reserve/],
    [
      `variants: { mpi: { default: true } },\nconflicts: [{ spec: "@1", when: "+mip" }]`,
      4,
      /"\+mip" names a variant/,
    ],
    [`\npatches: ["absent.patch"]`, 4, /cannot be read/],
    [`after: { configure() {} }`, 3, /after\.configure is not a known key/],
    [`\n\nurl: undefinedName`, 5, /undefinedName is not defined/],
  ])("is refused for %j", async (body, line, message) => {
    const fixture = new RecipeFixture({ "site/a": recipeText(body, "cmake") });
    expect((await fixture.open()).brokenRecipes().get("a")).toEqual({
      message: expect.stringMatching(message),
      source: { file: fixture.path("site/a"), line },
    });
  });

  it.each([
    [`export default {};`, /does not export a package/],
    [
      `import { cmakPackage } from "tspack/recipe";\nexport default cmakPackage({});`,
      /has no "cmakPackage"\. Did you mean cmakePackage\?/,
    ],
    [`import { cmakePackage } from "tspack/recipe";\nexport default cmakePackage();`, /undefined/],
    [recipeText(`url: "u", versions: [{ version: "1" }]`, "generic"), /needs "install"/],
    [`throw "words";`, /words/],
  ])("is refused as a whole: %j", async (text, message) => {
    const repos = await new RecipeFixture({ "site/a": text }).open();
    expect(repos.brokenRecipes().get("a")?.message).toMatch(message);
  });
});
