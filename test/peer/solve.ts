/*
 * Adds graphs for compare.ts to FOLDER/graphs:
 *
 *   node scripts/run-ts.js test/peer/solve.ts FOLDER recipes          every public recipe
 *   node scripts/run-ts.js test/peer/solve.ts FOLDER stack NAME       a reference stack
 *   node scripts/run-ts.js test/peer/solve.ts FOLDER compiler NAME    recipes that name a compiler
 *
 * A later run goes on where the last one stopped. ONLY names the recipes to solve.
 */
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { concretize, solveInTurn, type SolveEach } from "../../src/concretize/concretize.ts";
import type { Context } from "../../src/context/context.ts";
import { requireEnvironment } from "../../src/context/environment.ts";
import { withSolver } from "../../src/operations/concretize/session.ts";
import { solveEnvironment } from "../../src/operations/environment/solve.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { specToJson } from "../../src/spec/spec-json.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import type { Spec } from "../../src/spec/spec.ts";
import { messageOf } from "../../src/system/errors.ts";
import { recipesIn } from "../python/support.ts";
import { referencePath } from "../support/requirements.ts";
import { writeFiles } from "../support/scratch.ts";
import { openJournal, openWorkspace, prepareWorkspace, repositoryToSolve } from "./workspace.ts";

/** Only recipe code runs, so Debian's gcc can stand in for each. */
const STAND_INS = {
  llvm: "llvm@19.1.7+clang+flang",
  "intel-oneapi-compilers": "intel-oneapi-compilers@2025.2.1",
  nvhpc: "nvhpc@25.7~mpi~blas~lapack",
  cce: "cce@18.0.0",
};
const TIMEOUT_SECONDS = 30;

const [folder, kind, name] = [resolve(process.argv[2]), ...process.argv.slice(3)];
const label = [kind, name].filter(Boolean).join("-");
const [own, graphs] = [join(folder, label), join(folder, "graphs", label)];
const lineOf = (root: ConcreteSpec): string => `${JSON.stringify(specToJson(root))}\n`;

/** Names, by the number of lines that match. */
function recipesByCount(pattern: RegExp): [string, number][] {
  const only = process.env.ONLY?.split(/\s+/);
  return recipesIn(repositoryToSolve())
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

/** Explaining a refusal takes far longer than finding it. */
const solveWithoutExplaining: SolveEach = async (...given) => {
  const answers = await solveInTurn(...given);
  if (!answers[0]) throw new Error("no solution");
  return answers;
};

async function solveStack(): Promise<void> {
  writeFiles(own, { "spack.yaml": readFileSync(referencePath("stacks", `${name}.yaml`)) });
  const context = await openWorkspace(folder, { environment: { name: own, isFolder: true } });
  const { solved } = await solveEnvironment(context, requireEnvironment(context, "solving"), {
    options: { jobs: 1 },
  });
  writeFileSync(`${graphs}.jsonl`, solved.map(lineOf).join(""));
}

async function solveRecipes(): Promise<void> {
  const outcomes = openJournal<string>(`${graphs}.outcomes`);
  const [context, requests] = await requestsOf();
  await withSolver(context, [], { options: { fresh: true } }, async (inputs) => {
    for (const request of requests) {
      if (outcomes.has(`${request}`)) continue;
      try {
        const { roots } = await concretize(
          inputs,
          { roots: [request] },
          {
            unify: false,
            solveEach: solveWithoutExplaining,
            timeoutSeconds: TIMEOUT_SECONDS,
            acceptsUnproven: true,
          },
        );
        appendFileSync(`${graphs}.jsonl`, lineOf(roots[0]));
        outcomes.set(`${request}`, "solved");
      } catch (error) {
        outcomes.set(`${request}`, messageOf(error).split("\n")[0]);
      }
    }
  });
}

prepareWorkspace(folder);
mkdirSync(join(folder, "graphs"), { recursive: true });
await (kind === "stack" ? solveStack() : solveRecipes());
