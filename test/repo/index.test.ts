import {
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { FILES_WORTH_A_THREAD } from "../../src/repo/index/edit-check.ts";
import { checkOutdated } from "../../src/repo/outdated.ts";
import { unknownPackageError } from "../../src/repo/unknown-package.ts";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { BUILD, LINK, RUN } from "../../src/spec/type-set.ts";
import { Version } from "../../src/spec/version.ts";
import { RecipeFixture, recipeText } from "../support/recipes.ts";

const described = (text: string) => recipeText(`description: "${text}"`);
const derived = `import { bundlePackage } from "tspack/recipe";
import base from "../base/package.ts";
export default bundlePackage({ ...base.definition, tags: ["derived"] });`;

describe("the recipe index", () => {
  it("reads again only an edited recipe and those that import it", async () => {
    const fixture = new RecipeFixture({
      "site/base": described("old"),
      "site/derived": derived,
      "site/other": described("other"),
    });
    await fixture.open();
    expect(fixture.recipesRead).toBe(3);
    await fixture.open();
    expect(fixture.recipesRead).toBe(0);

    fixture.write({ "site/base": described("new") });
    const repos = await fixture.open();
    expect(fixture.recipesRead).toBe(2);
    expect(repos.metadata("derived")?.description).toBe("new");
    expect(repos.metadata("other")?.description).toBe("other");
  });

  it("carries megabytes of entries over an edit that lies between them", async () => {
    const [before, after] = ["0123456", "abcdefghi"].map((text) => text.repeat(200_000));
    const fixture = new RecipeFixture({
      "site/a": described(before),
      "site/b": described("old"),
      "site/c": described(after),
      "site/d": described("last"),
    });
    await fixture.open();
    fixture.write({ "site/b": described("new, and longer") });
    await fixture.open();
    expect(fixture.recipesRead).toBe(1);
    const repos = await fixture.open();
    expect(fixture.recipesRead).toBe(0);
    expect(["a", "b", "c", "d"].map((name) => repos.metadata(name)?.description)).toEqual([
      before,
      "new, and longer",
      after,
      "last",
    ]);
  });

  it("notices an edit that keeps the size and the modification time", async () => {
    const fixture = new RecipeFixture({ "site/a": described("one") });
    utimesSync(fixture.path("site/a"), 1000, 1000);
    await fixture.open();
    fixture.write({ "site/a": described("two") });
    utimesSync(fixture.path("site/a"), 1000, 1000);
    expect((await fixture.open()).metadata("a")?.description).toBe("two");
  });

  it("notices an edited patch, and edited or added sources beside a recipe", async () => {
    const fixture = new RecipeFixture({
      "site/a": recipeText(`patches: ["fix.patch"], directory: "src"`),
      "site/a/fix.patch": "one",
      "site/a/src/main.c": "one",
    });
    const read = async () => (await fixture.open()).metadata("a")!;
    const first = await read();
    fixture.write({ "site/a/fix.patch": "two" });
    expect((await read()).patches[0].sha256).not.toBe(first.patches[0].sha256);
    fixture.write({ "site/a/src/main.c": "two" });
    const second = await read();
    fixture.write({ "site/a/src/more.c": "" });
    expect(new Set([first, second, await read()].map((each) => each.contentHash)).size).toBe(3);
  });

  it("takes links among those sources, and notices a folder's first file", async () => {
    const fixture = new RecipeFixture({
      "site/a": recipeText(`directory: "src"`),
      "site/a/src/lib/deep/main.c": "",
    });
    const sources = join(dirname(fixture.path("site/a")), "src");
    symlinkSync("lib", join(sources, "to-folder"));
    symlinkSync("absent", join(sources, "to-nothing"));
    const hash = async () => (await fixture.open()).metadata("a")!.contentHash;
    const before = await hash();
    fixture.write({ "site/a/src/lib/first.c": "" });
    expect(await hash()).not.toBe(before);
  });

  it("gives a recipe the same content hash wherever it lies", async () => {
    const files = { "site/base": described("text"), "site/derived": derived };
    const [here, there] = [
      await new RecipeFixture(files).open(),
      await new RecipeFixture(files).open(),
    ];
    expect(here.metadata("derived")?.contentHash).toBe(there.metadata("derived")?.contentHash);
  });

  it("notices added and removed recipes, and keeps the tables of the rest", async () => {
    const fixture = new RecipeFixture({
      "site/m": recipeText(
        `provides: ["mpi@3"], tags: ["t"], dependencies: ["z", { spec: "z@2", type: "run" }]`,
      ),
      "site/gone": recipeText(`provides: ["blas"]`),
    });
    mkdirSync(dirname(fixture.path("site/late")));
    await fixture.open();
    fixture.write({ "site/late": recipeText(`provides: ["mpi"]`) });
    expect((await fixture.open()).providersOf("mpi")).toEqual(["late", "m"]);

    fixture.write({ "site/a": recipeText() });
    rmSync(dirname(fixture.path("site/gone")), { recursive: true });
    const repos = await fixture.open();
    expect(fixture.recipesRead).toBe(1);
    expect(repos.packageNames()).toEqual(["a", "late", "m"]);
    expect(repos.virtualNames()).toEqual(["mpi"]);
    expect(repos.packagesTagged("t")).toEqual(["m"]);
    expect(repos.providersOf("constructor")).toEqual([]);
    expect([...repos.dependencyNamesOf("m")]).toEqual([["z", BUILD | LINK | RUN]]);
  });

  it("knows which recipes may set a variant or flag of a package, also after an edit", async () => {
    const fixture = new RecipeFixture({
      "site/plain": recipeText(`dependencies: ["z@=2", "zz+fast"]`),
      "site/switch": recipeText(`dependencies: ["z -fast"]`),
      "site/flags": recipeText(`dependencies: ["z cflags=-O1"]`),
      "site/below": recipeText(`dependencies: ["plain ^site.z level=2"]`),
      "site/rule": recipeText(`dependencies: ["z"], requires: ["%z+fast"]`),
    });
    expect((await fixture.open()).settersOf("z")).toEqual(["below", "flags", "rule", "switch"]);
    fixture.write({
      "site/flags": recipeText(),
      "site/plain": recipeText(`dependencies: ["z~x"]`),
    });
    expect((await fixture.open()).settersOf("z")).toEqual(["below", "plain", "rule", "switch"]);
  });

  it("reports a broken recipe by file and line, and serves the rest", async () => {
    const fixture = new RecipeFixture({
      "site/good": recipeText(),
      "site/bad": recipeText("tags: [,;"),
    });
    const repos = await fixture.open();
    expect(fixture.warnings).toEqual([expect.stringContaining(`${fixture.path("site/bad")}:3: `)]);
    expect(repos.metadata("good")?.name).toBe("good");
    expect(() => repos.metadata("bad")).toThrow(
      expect.objectContaining({ source: { file: fixture.path("site/bad"), line: 3 } }),
    );
  });

  it("mends a broken recipe once the file that it missed appears", async () => {
    const fixture = new RecipeFixture({ "site/derived": derived });
    expect([...(await fixture.open()).brokenRecipes().keys()]).toEqual(["derived"]);
    fixture.write({ "site/base": described("here") });
    expect((await fixture.open()).metadata("derived")?.description).toBe("here");
  });

  it("rebuilds an index that was cut short, and works where it cannot be stored", async () => {
    const fixture = new RecipeFixture({ "site/a": described("text") });
    await fixture.open();
    const name = readdirSync(fixture.cacheDirectory).find((each) => each.endsWith(".index"))!;
    const path = join(fixture.cacheDirectory, name);
    truncateSync(path, statSync(path).size - 20);
    expect((await fixture.open()).metadata("a")?.description).toBe("text");
    fixture.cacheDirectory = join(path, "below-a-file");
    expect((await fixture.open()).metadata("a")?.description).toBe("text");
  });

  it("may be used before a large search for edits ends, which then gives its verdict", async () => {
    const fixture = new RecipeFixture({ "site/a": described("one"), "site/b": described("one") });
    // A folder without a recipe is watched for two files.
    for (let count = 0; count < FILES_WORTH_A_THREAD / 2; count++) {
      mkdirSync(dirname(fixture.path(`site/empty${count}`)));
    }
    await fixture.open();
    fixture.checkLater = true;
    expect((await fixture.open()).confirm()).toBe(true);

    fixture.write({ "site/a": described("two") });
    for (const milliseconds of [0, 300]) {
      const early = await fixture.open();
      await setTimeout(milliseconds);
      expect(early.metadata("b")?.description).toBe("one");
      expect(early.confirm()).toBe(false);
      expect(() => early.metadata("a")).toThrow(/has changed/);
    }
    fixture.checkLater = false;
    expect((await fixture.open()).metadata("a")?.description).toBe("two");
  });

  it("can confirm an answer by the recipes that it rests on alone", async () => {
    const fixture = new RecipeFixture({
      "site/base": described("one"),
      "site/derived": derived,
      "site/other": described("one"),
    });
    for (let count = 0; count < FILES_WORTH_A_THREAD / 2; count++)
      mkdirSync(dirname(fixture.path(`site/empty${count}`)));
    await fixture.open();
    fixture.checkLater = true;
    const isConfirmed = async (read: string, others: string[] = []) => {
      const repos = await fixture.open();
      repos.dependencyNamesOf(read);
      return repos.confirmRead(others);
    };

    fixture.write({ "site/base": described("two") });
    expect(await isConfirmed("other", ["unknown"])).toBe(true);
    expect(await isConfirmed("derived")).toBe(false);
    expect(await isConfirmed("other", ["base"])).toBe(false);
    fixture.write({ "site/new": described("one") });
    expect(await isConfirmed("other")).toBe(false);
  });

  it("sees at once what concerns a question about one recipe of a large repository", async () => {
    const versioned = (text: string) =>
      recipeText(`description: "${text}", versions: [{ version: "1" }]`);
    const fixture = new RecipeFixture({
      "site/base": versioned("one"),
      "site/derived": derived,
      "site/other": versioned("one"),
    });
    for (let count = 0; count < FILES_WORTH_A_THREAD / 2; count++) {
      mkdirSync(dirname(fixture.path(`site/empty${count}`)));
    }
    await fixture.open();
    fixture.about = (name) => name === "derived" || name === "added";

    fixture.write({ "site/other": versioned("two") });
    await fixture.open();
    expect(fixture.recipesRead).toBe(0);

    fixture.write({ "site/base": versioned("two") });
    expect((await fixture.open()).metadata("derived")?.description).toBe("two");

    fixture.write({ "site/added": versioned("new") });
    expect((await fixture.open()).metadata("added")?.description).toBe("new");

    fixture.write({ "site/other": versioned("three") });
    fixture.about = undefined;
    expect((await fixture.open()).metadata("other")?.description).toBe("three");
  });

  it("keeps serving a reader while another replaces the index", async () => {
    const fixture = new RecipeFixture({ "site/a": described("one"), "site/b": described("b") });
    await fixture.open();
    const reader = await fixture.open();
    fixture.write({ "site/a": described("a much longer text") });
    await Promise.all([fixture.open(), fixture.open()]);
    expect(fixture.recipesRead).toBe(1);
    expect(reader.metadata("b")?.description).toBe("b");
  });
});

describe("several repositories", () => {
  it("take a name from the first that has it, with its virtuals and tags alone", async () => {
    const fixture = new RecipeFixture({
      "upper/a": described("upper"),
      "lower/a": recipeText(`description: "lower", provides: ["mpi"], tags: ["t"]`),
    });
    const repos = await fixture.open();
    expect(repos.metadata("a")?.namespace).toBe("upper");
    expect(repos.metadata("a", "lower")?.description).toBe("lower");
    expect([repos.virtualNames(), repos.packagesTagged("t")]).toEqual([[], []]);
    expect((await fixture.open(["lower", "upper"])).providersOf("mpi")).toEqual(["a"]);
    expect(fixture.recipesRead).toBe(0);
  });

  it("count a name as a package or as a virtual, never both", async () => {
    const repos = await new RecipeFixture({
      "upper/blas": recipeText(`versions: [{ version: "1" }]`),
      "lower/mpi": recipeText(),
      "lower/vendor": recipeText(`provides: ["blas", "mpi"]`),
    }).open();
    expect([repos.packageNames(), repos.virtualNames()]).toEqual([["blas", "vendor"], ["mpi"]]);
    expect([repos.has("mpi"), repos.metadata("mpi")]).toEqual([false, undefined]);
    expect(repos.recipeFile("mpi")?.name).toBe("mpi");
  });

  it("suggest a name for an unknown one", async () => {
    const repos = await new RecipeFixture({
      "site/liba": recipeText(),
      "site/py-six": recipeText(),
    }).open();
    expect(unknownPackageError(repos, "lib-a").hint).toBe("Did you mean liba?");
    expect(unknownPackageError(repos, "six").hint).toBe("Did you mean py-six?");
  });

  it("keep a validator's answers until its recipe changes", async () => {
    const withLimit = (limit: number) =>
      recipeText(`variants: { n: { default: "1", values: (value) => Number(value) < ${limit} } }`);
    const fixture = new RecipeFixture({ "site/a": withLimit(5) });
    expect(await (await fixture.open()).acceptsValue("a", "n", "7")).toBe(false);
    fixture.write({ "site/a": withLimit(9) });
    expect(await (await fixture.open()).acceptsValue("a", "n", "7")).toBe(true);
  });
});

it("a broken recipe does not stop the search for outdated packages", async () => {
  const repos = await new RecipeFixture({
    "site/broken": "export default {",
    "site/whole": recipeText(`versions: [{ version: "2" }, { version: "1" }]`),
  }).open();
  const latestOf = (name: string) => {
    const machine = { platform: "linux", os: "debian12", target: "x86_64" };
    const node = ConcreteSpec.create({
      name,
      namespace: "site",
      version: Version.parse("1"),
      ...machine,
    });
    return checkOutdated(repos, node, { dependents: [], requests: [] })?.latest?.toString();
  };
  expect(["broken", "whole"].map(latestOf)).toEqual([undefined, "2"]);
});
