import { expect, test } from "vitest";
import { concretize } from "../../src/concretize/concretize.ts";
import { rivalRecipes } from "../../src/concretize/rival-recipes.ts";
import { BUILT, Criterion } from "../../src/concretize/criteria.ts";
import { makeNode } from "../support/installed.ts";
import { prepare } from "./scenario.ts";

const recipes = { app: { dependencies: ["mpi"] }, mpich: { provides: ["mpi"] }, newcomer: {} };

async function rivalsWith(providers: string, existing: string[] = []) {
  const packages = `  all: {providers: {${providers}}}`;
  const { inputs, request } = await prepare("app", { recipes, packages });
  const answer = await concretize(inputs, request);
  return rivalRecipes(answer, inputs, ["mpi", "fastmath"], existing);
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

test("any recipe could provide Fortran's runtime for less than an older version costs", async () => {
  const { inputs } = await prepare("app", { recipes });
  const costs = [new Map([[Criterion.versions + BUILT, 1]])];
  const rivalsFor = (virtuals: string[]) => {
    const edges = [{ spec: makeNode("runtime"), types: ["link" as const], virtuals }];
    return rivalRecipes({ roots: [makeNode("app", {}, { edges })], costs }, inputs, [], []);
  };
  expect([rivalsFor([]), rivalsFor(["fortran-rt"])]).toEqual([[], undefined]);
});
