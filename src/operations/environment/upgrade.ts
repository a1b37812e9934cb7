/* Moves an environment to newer versions. Nothing of it changes until all of them are installed. */
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import { History, readEnvironmentFiles } from "../../environment/history.ts";
import { lockChanges, type PackageChange } from "../../environment/lock-changes.ts";
import { lockfileText, rootNodesOf, type Lockfile } from "../../environment/lockfile.ts";
import { planInstall } from "../../install/install-plan.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { loadedBy } from "../../spec/splice.ts";
import { TspackError } from "../../system/errors.ts";
import { install } from "../install/install.ts";
import type { InstallOptions } from "../install/options.ts";
import { warnOfBrokenRequirements } from "./check-requirements.ts";
import { packagesInUse } from "./packages-in-use.ts";
import type { Refusal } from "./rewire.ts";
import { solveEnvironment } from "./solve.ts";
import { switchState } from "./switch-state.ts";
import { countedBuildDependencies } from "./upgrade-revision.ts";

export interface UpgradePlan {
  readonly changes: readonly PackageChange[];
  /** What must be built, or taken from a build cache. */
  readonly builds: readonly ConcreteSpec[];
  /** What is copied from its old build. In a plan, that holds only if its check passes. */
  readonly rewirings: readonly ConcreteSpec[];
}

export interface UpgradeOptions extends InstallOptions {
  /** All packages if there are none. */
  readonly names: readonly string[];
  /** Rewire the dependents for which the ABI check says safe, rather than build them. */
  readonly rewire?: boolean;
  readonly deprecated?: boolean;
  readonly dryRun?: boolean;
  /** Sees the plan before anything is installed. */
  readonly onPlanned?: (plan: UpgradePlan) => void;
}

export interface UpgradeOutcome extends UpgradePlan {
  readonly refusals: readonly Refusal[];
  /** The new state's number in the history. Absent if nothing was switched. */
  readonly state?: number;
}

/** Installs packages that are not the environment's yet, and so leaves views and modules alone. */
export async function installAside(
  context: Context,
  nodes: readonly ConcreteSpec[],
  options: InstallOptions,
): Promise<void> {
  const planned = new Set(planInstall(nodes, storeOf(context)).tasks.map(({ node }) => node.hash));
  const roots = nodes.filter((root) => loadedBy(root).some(({ hash }) => planned.has(hash)));
  if (roots.length > 0)
    await install(context, { ...options, roots, explicit: false, writesModules: false });
}

const byMeans = (nodes: readonly ConcreteSpec[]): Omit<UpgradePlan, "changes"> => ({
  builds: nodes.filter(({ buildSpec, external }) => !buildSpec && !external),
  rewirings: nodes.filter(({ buildSpec }) => buildSpec),
});

function planFor(context: Context, before: Lockfile, after: Lockfile): UpgradePlan {
  const changes = lockChanges(before, after);
  const { tasks } = planInstall(changes.length > 0 ? rootNodesOf(after) : [], storeOf(context));
  return { changes, ...byMeans(tasks.map(({ node }) => node)) };
}

function noteUnmovedTools(
  context: Context,
  before: Lockfile,
  names: readonly string[],
  { changes }: UpgradePlan,
): void {
  const known = new Set([...packagesInUse(before), ...changes].map(({ name }) => name));
  for (const name of names.filter((one) => !known.has(one))) {
    context.reporter.note(
      `${name} is only needed for building. A library of a build tool moves when that tool is built again.`,
    );
  }
}

function noteIncluded(
  { reporter }: Context,
  { included }: Lockfile,
  names: readonly string[],
): void {
  for (const [folder, roots] of included) {
    const held = packagesInUse({ roots, included: new Map() }).map(({ name }) => name);
    const named = names.filter((name) => held.includes(name)).join(", ");
    if (named || names.length === 0)
      reporter.note(
        `${folder} is included as it is. To move ${named ? `its ${named}` : "its packages"}, upgrade that environment first.`,
      );
  }
}

/** The lockfile as it would be if every check passed, and the way to the one that they allow. */
async function openRewiring(
  context: Context,
  environment: Environment,
  upgraded: Lockfile,
  names: readonly string[],
) {
  const { Rewiring } = await import("../../environment/rewiring.ts");
  const { settleRewiring } = await import("./rewire.ts");
  const rewiring = new Rewiring(environment.lockfile, upgraded, {
    isInstalled: (node) => storeOf(context).isInstalled(node),
    counts: await countedBuildDependencies(context, environment, names),
  });
  return {
    hopedFor: rewiring.current().lockfile,
    settle: (install?: (roots: readonly ConcreteSpec[]) => Promise<void>) =>
      settleRewiring(context, rewiring, install),
  };
}

function requireLocked({ roots, name }: Environment): void {
  if (roots.length > 0) return;
  throw new TspackError("NOT_CONCRETE", `${name} has no locked packages to upgrade.`, {
    hint: "`tspack install` solves and installs it.",
  });
}

export async function upgradeEnvironment(
  context: Context,
  options: UpgradeOptions,
): Promise<UpgradeOutcome> {
  const { names, deprecated } = options;
  const environment = requireEnvironment(context, "upgrade");
  const from = readEnvironmentFiles(environment.directory);
  requireLocked(environment);
  const before = environment.lockfile;
  const { lockfile: upgraded, isNew } = await context.computing(() =>
    solveEnvironment(context, environment, {
      options: { deprecated },
      upgrade: names.length > 0 ? names : "all",
    }),
  );
  const rewiring = options.rewire
    ? await openRewiring(context, environment, upgraded, names)
    : undefined;
  const foreseen = options.dryRun ? await rewiring?.settle() : undefined;
  const plan = planFor(context, before, foreseen?.lockfile ?? rewiring?.hopedFor ?? upgraded);
  noteUnmovedTools(context, before, names, plan);
  if (plan.changes.length === 0) noteIncluded(context, upgraded, names);
  options.onPlanned?.(plan);
  if (!isNew) await warnOfBrokenRequirements(context, environment);
  if (options.dryRun || !isNew) return { ...plan, refusals: foreseen?.refusals ?? [] };

  // The state that is left must be in the history, whoever installed it.
  await changeEnvironment(context, environment, () => {
    const history = new History(environment.directory);
    if (!history.isAt(from)) history.add(from, "left by an upgrade");
  });
  const wasThere = new Set(
    storeOf(context)
      .query(undefined)
      .map(({ hash }) => hash),
  );
  const { lockfile = upgraded, refusals = [] } =
    // The checks have been made by then.
    (await rewiring?.settle((roots) =>
      installAside(context, roots, { ...options, forceSplices: true }),
    )) ?? {};
  await installAside(context, rootNodesOf(lockfile), options);

  const to = { ...from, lockfile: Buffer.from(lockfileText(lockfile)) };
  const action = ["upgrade", ...(rewiring ? ["--rewire"] : []), ...names].join(" ");
  let state: number | undefined;
  await switchState(context, environment, {
    from,
    to,
    leaving: packagesInUse(before),
    record: (history) => (state = history.add(to, action).number),
  });
  const made = environment.nodes.filter(
    (node) => !wasThere.has(node.hash) && storeOf(context).isInstalled(node),
  );
  return { changes: lockChanges(before, lockfile), ...byMeans(made), refusals, state };
}
