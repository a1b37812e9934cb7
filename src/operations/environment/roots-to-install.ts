import { readToolchains } from "../../config/toolchains.ts";
import type { Context } from "../../context/context.ts";
import { changeEnvironment } from "../../context/environment.ts";
import type { Environment } from "../../environment/environment.ts";
import { allRootsOf } from "../../environment/lockfile.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpecArguments } from "../../spec/parse.ts";
import { expandToolchains } from "../../spec/toolchain.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { TspackError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import type { ConcretizerOptions } from "../concretize/concretize.ts";
import { specFilesIn, specsFromArguments } from "../concretize/parse-request.ts";
import { matchingNodes } from "./matching.ts";

export interface LockChoice extends ConcretizerOptions {
  /** Add the specs to the manifest. */
  readonly add?: boolean;
  /** Solve nothing, and install what is locked. */
  readonly onlyConcrete?: boolean;
  /** Fail if the lockfile does not match the manifest, or breaks a requirement. */
  readonly locked?: boolean;
  /** Write neither the manifest nor the lockfile. */
  readonly dryRun?: boolean;
  readonly tests?: "root" | "all";
}

function requireLocked(environment: Environment): void {
  const mismatches = environment.lockMismatches();
  if (mismatches.length === 0) return;
  const message = ["The lockfile does not match the manifest:", ...mismatches].join("\n  ");
  throw new TspackError("LOCKFILE_OUTDATED", message, {
    source: { file: environment.lockfilePath },
    hint: "Run `tspack concretize`, or leave out --locked.",
  });
}

/** Gives the roots. The manifest gains the specs only once they are known to have a solution. */
async function lockWith(
  context: Context,
  environment: Environment,
  words: readonly string[],
  options: LockChoice,
): Promise<readonly ConcreteSpec[]> {
  const { reportSolution, solveEnvironment } = await import("./solve.ts");
  const { addSpecs } = await import("./add-specs.ts");
  const known = specFilesIn(context, words);
  const written = known.length > 0 ? specsFromArguments(context, words) : parseSpecArguments(words);
  const solve = () => {
    const added = written.map((spec) => expandToolchains(spec, readToolchains(environment.config)));
    return solveEnvironment(context, environment, {
      options,
      tests: options.tests,
      added,
      known,
    });
  };
  if (options.dryRun)
    return [...new Set(allRootsOf((await solve()).lockfile).map(({ node }) => node))];
  await changeEnvironment(context, environment, async () => {
    const solution = await solve();
    if (written.length > 0) addSpecs(context, environment, written);
    if (solution.isNew) environment.saveLockfile(solution.lockfile);
    reportSolution(context, solution);
  });
  return environment.roots;
}

async function namedNodes(
  context: Context,
  environment: Environment,
  roots: readonly ConcreteSpec[],
  words: readonly string[],
): Promise<ConcreteSpec[]> {
  const nodes: ConcreteSpec[] = [];
  for (const spec of specsFromArguments(context, words)) {
    const matches = await matchingNodes(context, [spec], traverseNodes(roots));
    nodes.push(...matches);
    if (matches.length > 0) continue;
    throw new TspackError(
      "NOT_IN_ENVIRONMENT",
      `Cannot install '${spec}': no matching specs are in the environment ${environment.name}.`,
      {
        hint: `Add it first with \`tspack add ${spec}\`, or in one step with \`tspack install --add ${spec}\`.`,
      },
    );
  }
  return [...new Set(nodes)];
}

/** Brings the lockfile up to date, and picks from it what `words` name, or else its roots. */
export async function rootsToInstall(
  context: Context,
  environment: Environment,
  words: readonly string[],
  options: LockChoice,
): Promise<readonly ConcreteSpec[]> {
  for (const solving of ["add", "force"] as const) {
    requireAtMostOne(options, [solving, "locked"]);
    requireAtMostOne(options, [solving, "onlyConcrete"]);
  }
  let solved: readonly ConcreteSpec[] | undefined;
  if (options.locked) {
    requireLocked(environment);
    const { requirementsError } = await import("./check-requirements.ts");
    const broken = await requirementsError(context, environment);
    if (broken) throw broken;
  } else if (!options.onlyConcrete) {
    const added = options.add ? words : [];
    const isForced = options.force || environment.config.get("concretizer").force;
    if (added.length > 0 || isForced || environment.lockMismatches().length > 0)
      solved = await lockWith(context, environment, added, options);
  }
  const roots = solved ?? environment.roots;
  if (words.length > 0 && !options.add) return namedNodes(context, environment, roots, words);
  if (roots.length === 0)
    context.reporter.status(`${environment.name} environment has no specs to install`);
  return roots;
}
