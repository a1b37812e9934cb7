import { expect, test } from "vitest";
import { concretize } from "../../src/concretize/concretize.ts";
import { rivalRecipes } from "../../src/concretize/rival-recipes.ts";
import { prepare } from "./scenario.ts";

const recipes = { app: { dependencies: ["mpi"] }, mpich: { provides: ["mpi"] }, newcomer: {} };

async function rivalsWith(providers: string, existing: string[] = []) {
  const packages = `  all: {providers: {${providers}}}`;
  const { inputs, request } = await prepare("app", { recipes, packages });
  const { costs } = await concretize(inputs, request);
  return rivalRecipes(costs, inputs, ["mpi", "fastmath"], existing);
}

test("no unread recipe can beat the preferred provider, unless it is installed", async () => {
  expect(await rivalsWith("mpi: [mpich, newcomer]")).toEqual([]);
  expect(await rivalsWith("mpi: [mpich]", ["newcomer"])).toEqual(["newcomer"]);
});

test("a package that config puts first would cost nothing once it provides the virtual", async () => {
  expect(await rivalsWith("mpi: [mpich], fastmath: [newcomer]")).toEqual(["newcomer"]);
});

test("any recipe could beat a provider that costs something", async () => {
  expect(await rivalsWith("mpi: [newcomer, mpich]")).toBeUndefined();
  expect(await rivalsWith("")).toBeUndefined();
});
