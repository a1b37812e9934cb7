/*
 * Writes graphs for compare.ts, one a line, to standard output:
 *
 *   node scripts/run-ts.js test/peer/solve.ts FOLDER recipes          every public recipe
 *   node scripts/run-ts.js test/peer/solve.ts FOLDER stack NAME       a reference stack's roots
 *   node scripts/run-ts.js test/peer/solve.ts FOLDER compiler NAME    recipes that name a compiler
 *
 * It skips a recipe that an earlier graph holds. Those with the most code come first.
 * ONLY names the recipes to solve.
 */
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { concretize } from "../../src/concretize/concretize.ts";
import type { Context } from "../../src/context/context.ts";
import { requireEnvironment } from "../../src/context/environment.ts";
import { withSolver } from "../../src/operations/concretize/session.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { specToJson } from "../../src/spec/spec-json.ts";
import type { Spec } from "../../src/spec/spec.ts";
import { publicRepository, recipesIn } from "../python/support.ts";
import { referencePath } from "../support/requirements.ts";
import { writeFiles } from "../support/scratch.ts";
import { openWorkspace, prepareWorkspace } from "./workspace.ts";

/** Only recipe code runs, so Debian's gcc can stand in for each. */
const STAND_INS = {
  llvm: "llvm@19.1.7+clang+flang",
  "intel-oneapi-compilers": "intel-oneapi-compilers@2025.2.1",
  nvhpc: "nvhpc@25.7~mpi~blas~lapack",
  cce: "cce@18.0.0",
};
const TIMEOUT_SECONDS = 30;

const [folder, kind, name] = [resolve(process.argv[2]), ...process.argv.slice(3)];

/** Names, by the number of lines that match. */
function recipesByCount(pattern: RegExp): [string, number][] {
  const only = process.env.ONLY?.split(/\s+/);
  return recipesIn(publicRepository())
    .filter(({ name }) => only?.includes(name) ?? true)
    .map(({ name, path }): [string, number] => [
      name,
      readFileSync(path, "utf8").match(pattern)?.length ?? 0,
    ])
    .sort((a, b) => b[1] - a[1]);
}

async function requestsOf(): Promise<[Context, Spec[]]> {
  if (kind === "recipes") {
    const names = recipesByCount(/^ {8,}[a-z].*[(=]/gm).map(([name]) => name);
    return [await openWorkspace(folder), names.map((name) => parseSpec(name))];
  }
  const own = join(folder, `${kind}-${name}`);
  if (kind === "stack") {
    writeFiles(own, { "spack.yaml": readFileSync(referencePath("stacks", `${name}.yaml`)) });
    const context = await openWorkspace(folder, { environment: { name: own, isFolder: true } });
    const { groups } = requireEnvironment(context, "solving");
    return [context, groups.flatMap(({ specs }) => specs.map(({ spec }) => spec))];
  }
  const compilers = { c: "/usr/bin/gcc", cxx: "/usr/bin/g++", fortran: "/usr/bin/gfortran" };
  const prefix = join(folder, "externals", name);
  const externals = [{ spec: STAND_INS[name], prefix, extra_attributes: { compilers } }];
  const languages = Object.keys(compilers).map((language) => [language, { prefer: [name] }]);
  const packages = { [name]: { buildable: false, externals }, ...Object.fromEntries(languages) };
  writeFiles(own, { "packages.yaml": JSON.stringify({ packages }) });
  const mentions = /^ {8,}.*(%(clang|llvm|oneapi|intel|nvhpc|cce)|\.compiler\.)/gm;
  const names = recipesByCount(mentions).filter(([, count]) => count > 0);
  return [await openWorkspace(folder, { scopes: [own] }), names.map(([name]) => parseSpec(name))];
}

prepareWorkspace(folder);
const [context, requests] = await requestsOf();
const covered = new Set<string>();
await withSolver(context, [], { options: { fresh: true } }, async (inputs) => {
  for (const request of requests) {
    if (kind !== "stack" && covered.has(request.name!)) continue;
    try {
      const options = { timeoutSeconds: TIMEOUT_SECONDS, acceptsUnproven: true };
      const { roots } = await concretize(inputs, { roots: [request] }, options);
      for (const node of roots[0].traverse()) covered.add(node.name);
      console.log(JSON.stringify(specToJson(roots[0])));
    } catch (error) {
      console.error(`${request}: ${(error as Error).message.split("\n")[0]}`);
    }
  }
});
