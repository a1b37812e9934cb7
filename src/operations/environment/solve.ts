/* Brings a lockfile up to date with its manifest. */
import type { Context } from "../../context/context.ts";
import { changeEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockChanges, type PackageChange } from "../../environment/lock-changes.ts";
import { lockMismatches } from "../../environment/lock-status.ts";
import { allRootsOf, EMPTY_LOCKFILE, type Lockfile } from "../../environment/lockfile.ts";
import { DEFAULT_GROUP, requestKey, type SpecGroup } from "../../environment/manifest.ts";
import { solveGroups, type Revise, type Solve } from "../../environment/solve-groups.ts";
import type { Costs } from "../../sat/objective.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import type { InstallStatus } from "../../spec/tree.ts";
import { concretizeWithCosts, type ConcretizeSettings } from "../concretize/concretize.ts";
import { stopSolverThreads } from "../concretize/solver-threads.ts";
import { reuseOrigins } from "./reuse-origins.ts";

export interface LockSettings extends Pick<ConcretizeSettings, "options" | "tests" | "known"> {
  /** Roots that are about to be added to the manifest. */
  readonly added?: readonly Spec[];
  /** Packages to move to their best versions. */
  readonly upgrade?: readonly string[] | "all";
  /** Give the packages whose recipes have changed their new hashes. */
  readonly renew?: boolean;
}

export interface Solution {
  readonly lockfile: Lockfile;
  /** Whether it differs from the one on disk in more than order. */
  readonly isNew: boolean;
  /** The roots that were solved just now. */
  readonly solved: readonly ConcreteSpec[];
  readonly costs: Costs[];
  /** Absent when nothing was locked before. */
  readonly changes?: readonly PackageChange[];
}

function solverFor(
  context: Context,
  settings: LockSettings,
  known: readonly ConcreteSpec[],
  costs: Costs[],
): Solve {
  const places = reuseOrigins(context);
  const announced = new Set([DEFAULT_GROUP]);
  return async ({ group, specs, config, keep, reuse, constraints, fresh, commitsFrom }) => {
    if (!announced.has(group)) context.reporter.note(`Concretizing the '${group}' group of specs`);
    announced.add(group);
    const options = fresh
      ? { deprecated: settings.options?.deprecated, jobs: settings.options?.jobs, fresh }
      : settings.options;
    const mayReuse = !options?.fresh && config.get("concretizer").reuse !== false;
    const answer = await concretizeWithCosts(
      context,
      specs.map(({ spec }) => spec),
      {
        options,
        config,
        keep,
        constraints,
        commitsFrom,
        places,
        known,
        tests: settings.tests,
        reuse: mayReuse ? [...reuse, ...keep] : reuse,
        sources: specs.map(({ source }) => source),
      },
    );
    costs.push(...answer.costs);
    return answer.roots;
  };
}

async function renewalOf(context: Context, solve: Solve): Promise<Revise> {
  const { reposOf } = await import("../../context/repos.ts");
  const { renewing } = await import("../../environment/renew.ts");
  const { fitRecipes } = await import("../../concretize/answer/verify.ts");
  const { Inventory } = await import("../../concretize/inputs/inventory.ts");
  const { withSolver } = await import("../concretize/session.ts");
  return renewing({
    catalog: await reposOf(context),
    solve,
    fitRecipes: ({ config }, nodes) =>
      withSolver(context, [], { config, options: { fresh: true } }, (inputs, request) =>
        Promise.resolve(fitRecipes(new Inventory(inputs, request), nodes)),
      ),
  });
}

function withAdded([first, ...others]: readonly SpecGroup[], added: readonly Spec[]): SpecGroup[] {
  const listed = added.map((spec) => ({ spec, source: { file: "command line" } }));
  const specs = new Map([...first.specs, ...listed].map((one) => [requestKey(one.spec), one]));
  return [{ ...first, specs: [...specs.values()] }, ...others];
}

/** Solves what is not locked yet. It writes nothing. */
export async function solveEnvironment(
  context: Context,
  environment: Environment,
  settings: LockSettings,
): Promise<Solution> {
  const { added = [], upgrade = [], renew = false } = settings;
  const force = Boolean(
    settings.options?.force ||
    (upgrade.length === 0 && !renew && environment.config.get("concretizer").force),
  );
  const before = force ? environment.lockfileIfSound : environment.lockfile;
  const [oldRoots, groups] = [
    allRootsOf(before).map(({ node }) => node),
    withAdded(environment.completeGroups, added),
  ];
  const costs: Costs[] = [];
  const solve = solverFor(context, settings, [...(settings.known ?? []), ...oldRoots], costs);
  const lockfile = await solveGroups(environment, {
    groups,
    solve,
    lockfile: force ? EMPTY_LOCKFILE : renew ? { ...before, olderSpack: undefined } : before,
    revise: renew
      ? await renewalOf(context, solve)
      : upgrade.length > 0
        ? await (
            await import("./upgrade-revision.ts")
          ).upgradeRevision(context, environment, upgrade, solve)
        : undefined,
  });
  await stopSolverThreads(context);
  const kept = new Set(force ? [] : before.roots.map(({ node }) => node));
  const solved = lockfile.roots.map(({ node }) => node).filter((node) => !kept.has(node));
  const changes = oldRoots.length > 0 ? lockChanges(before, lockfile) : undefined;
  const isNew =
    (changes ?? allRootsOf(lockfile)).length > 0 ||
    solved.length > 0 ||
    lockfile.olderSpack !== before.olderSpack ||
    lockMismatches(groups, before, lockfile.included).length > 0;
  return { lockfile, isNew, solved, costs, changes };
}

export function reportSolution(context: Context, { solved, changes }: Solution): void {
  const statusOf = (node: ConcreteSpec): InstallStatus => storeOf(context).statusOf(node);
  context.reporter.emit({ kind: "locked", solved, changes, statusOf });
}

/** Solves what is not locked yet, and writes the lockfile if that changes it. */
export function lockEnvironment(
  context: Context,
  environment: Environment,
  settings: LockSettings,
): Promise<Solution> {
  return changeEnvironment(context, environment, async () => {
    const solution = await solveEnvironment(context, environment, settings);
    if (solution.isNew) environment.saveLockfile(solution.lockfile);
    if (solution.solved.length < solution.lockfile.roots.length || settings.renew) {
      const { warnOfBrokenRequirements } = await import("./check-requirements.ts");
      await warnOfBrokenRequirements(context, environment);
    }
    return solution;
  });
}
