/* Moves an environment to newer versions. Nothing of it changes until all of them are installed. */
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import { History, readEnvironmentFiles } from "../../environment/history.ts";
import { lockChanges, type PackageChange } from "../../environment/lock-changes.ts";
import { allRootsOf, lockfileText, type Lockfile } from "../../environment/lockfile.ts";
import { planInstall } from "../../install/install-plan.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError } from "../../system/errors.ts";
import { install } from "../install/install.ts";
import type { InstallOptions } from "../install/options.ts";
import { packagesInUse } from "./packages-in-use.ts";
import { solveEnvironment } from "./solve.ts";
import { switchState } from "./switch-state.ts";

export interface UpgradePlan {
  readonly changes: readonly PackageChange[];
  /** What must be built, or taken from a build cache. */
  readonly builds: readonly ConcreteSpec[];
}

export interface UpgradeOptions extends InstallOptions {
  /** All packages if there are none. */
  readonly names: readonly string[];
  readonly deprecated?: boolean;
  readonly dryRun?: boolean;
  /** Sees the plan before anything is installed. */
  readonly onPlanned?: (plan: UpgradePlan) => void;
}

export interface UpgradeOutcome extends UpgradePlan {
  /** The new state's number in the history. Absent if nothing was switched. */
  readonly state?: number;
}

const rootsOf = (lockfile: Lockfile): ConcreteSpec[] => [
  ...new Set(allRootsOf(lockfile).map(({ node }) => node)),
];

/** Installs a lockfile that is not the environment's yet, and so leaves views and modules alone. */
export async function installLocked(
  context: Context,
  lockfile: Lockfile,
  options: InstallOptions,
): Promise<void> {
  const roots = rootsOf(lockfile).filter((root) => planInstall([root], storeOf(context)).tasks[0]);
  await install(context, { ...options, roots, explicit: false, writesModules: false });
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
  const { lockfile, isNew } = await context.computing(() =>
    solveEnvironment(context, environment, {
      options: { deprecated },
      upgrade: names.length > 0 ? names : "all",
    }),
  );
  const { tasks } = planInstall(isNew ? rootsOf(lockfile) : [], storeOf(context));
  const plan = {
    changes: lockChanges(before, lockfile),
    builds: tasks.map(({ node }) => node).filter((node) => !node.external && !node.buildSpec),
  };
  const used = new Set(packagesInUse(before).map(({ name }) => name));
  for (const name of names) {
    if (used.has(name) || plan.changes.some((change) => change.name === name)) continue;
    context.reporter.note(
      `${name} is only needed for building. A library of a build tool moves when that tool is built again.`,
    );
  }
  options.onPlanned?.(plan);
  if (options.dryRun || !isNew) return plan;

  // The state that is left must be in the history, whoever installed it.
  await changeEnvironment(context, environment, () => {
    const history = new History(environment.directory);
    if (!history.isAt(from)) history.add(from, "left by an upgrade");
  });
  await installLocked(context, lockfile, options);
  const to = { ...from, lockfile: Buffer.from(lockfileText(lockfile)) };
  let state: number | undefined;
  await switchState(context, environment, {
    from,
    to,
    leaving: packagesInUse(before),
    record: (history) => (state = history.add(to, ["upgrade", ...names].join(" ")).number),
  });
  return { ...plan, state };
}
