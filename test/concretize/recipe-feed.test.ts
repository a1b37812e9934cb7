import { expect, test } from "vitest";
import { RecipeFeed } from "../../src/concretize/parallel/recipe-feed.ts";
import { BUILD, LINK } from "../../src/spec/type-set.ts";
import { TspackError } from "../../src/system/errors.ts";
import { catalogOf, recipeOf } from "./catalog.ts";

const catalog = catalogOf([
  recipeOf("app", { dependencies: ["lib@1:", "mpi", { spec: "gui", when: "+gui" }] }),
  recipeOf("lib", { dependencies: ["app", "broken", { spec: "check", types: ["test"] }] }),
  recipeOf("mpich", { provides: ["mpi"] }),
  ...["gui", "check"].map((name) => recipeOf(name)),
]);
const withBroken = {
  ...catalog,
  metadata(name: string) {
    if (name === "broken") throw new TspackError("BROKEN_RECIPE", "It is broken.");
    return catalog.metadata(name);
  },
};

test("a thread gets each recipe once, with those that it needs and those that others asked for", () => {
  const texts = new Map<string, string>();
  const [first, second] = [0, 1].map(() => new RecipeFeed(withBroken, texts));
  const namesFor = (feed: RecipeFeed, name: string) => feed.recipesWith(name).map(([one]) => one);
  expect(namesFor(first, "app")).toEqual(["app", "lib"]);
  expect(namesFor(second, "gui")).toEqual(["app", "lib", "gui"]);
  expect(first.recipesWith("unknown")).toEqual([["gui", JSON.stringify(catalog.metadata("gui"))]]);
  expect(() => first.recipesWith("broken")).toThrow("It is broken.");
  expect(namesFor(first, "check")).toEqual(["check"]);
});

test("the names below a package go through virtuals, and are sent once", () => {
  const feed = new RecipeFeed(catalog, new Map());
  const below = (name: string) => new Map(JSON.parse(feed.dependencyNamesBelow(name)));
  expect(below("mpi")).toEqual(
    new Map([
      ["mpi", []],
      ["mpich", []],
    ]),
  );
  const rest = below("app");
  expect([...rest.keys()]).toEqual(["app", "lib", "gui", "broken", "check"]);
  expect(rest.get("app")).toEqual(["lib", "mpi", "gui"].map((name) => [name, BUILD | LINK]));
});
