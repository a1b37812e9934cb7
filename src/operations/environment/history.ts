import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import type { Environment } from "../../environment/environment.ts";
import { History, readEnvironmentFiles, type State } from "../../environment/history.ts";
import { MODULES_RECORD } from "../../environment/location.ts";
import type { PackageChange } from "../../environment/lock-changes.ts";
import { rootNodesOf, type Lockfile } from "../../environment/lockfile.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { hasErrorCode, messageOf } from "../../system/errors.ts";
import { missingPackages } from "./packages-in-use.ts";

/** If the present state is whole, renews the environment's modules, and adds it to the history if it is new. */
export async function recordInstalledState(
  context: Context,
  environment: Environment,
): Promise<void> {
  const { directory } = environment;
  const isWhole = (): boolean =>
    environment.roots.length > 0 && missingPackages(context, environment.lockfile).length === 0;
  const isNew = (): boolean => !new History(directory).isAt(readEnvironmentFiles(directory));
  try {
    if (isNew() && isWhole())
      await changeEnvironment(context, environment, () => {
        if (isNew() && isWhole())
          new History(directory).add(readEnvironmentFiles(directory), "install");
      });
    // A run hook or an included file may have changed, which leaves the state as it is.
    if (existsSync(join(directory, MODULES_RECORD)) && isWhole())
      await (await import("./write-module.ts")).rewriteEnvironmentModules(context, environment);
  } catch (error) {
    // An environment may be installed by those who can only read it.
    if (!hasErrorCode(error, "EACCES", "EROFS", "EPERM"))
      context.reporter.warn(
        `Cannot record the new state of ${environment.name}. ${messageOf(error)}`,
      );
  }
}

export interface ListedState extends State {
  /** Whether the environment is in this state now. */
  readonly current: boolean;
  /** Whether all its packages are there, as a rollback needs. */
  readonly installed: boolean;
  /** Since its parent. Absent if that is not in the history. */
  readonly changes?: readonly PackageChange[];
}

/** Oldest first. */
export async function listStates(context: Context): Promise<ListedState[]> {
  const { lockChanges } = await import("../../environment/lock-changes.ts");
  const { directory } = requireEnvironment(context, "env history");
  const history = new History(directory);
  const current = history.isAt(readEnvironmentFiles(directory)) ? history.current : undefined;
  const lockfiles = new Map<number | undefined, Lockfile>();
  return history.states.map((state) => {
    const [before, lockfile] = [lockfiles.get(state.parent), history.lockfileOf(state)];
    lockfiles.set(state.number, lockfile);
    return {
      ...state,
      current: state === current,
      installed: missingPackages(context, lockfile).length === 0,
      changes: before && lockChanges(before, lockfile),
    };
  });
}

/** The roots of the `count` states that a rollback is likeliest to ask for. */
export function rootsOfEarlierStates(directory: string, count: number): ConcreteSpec[] {
  if (count === 0) return [];
  const history = new History(directory);
  const files = readEnvironmentFiles(directory);
  const others = history.states.filter((state) => state !== history.current).reverse();
  // The way back comes first, then what was left by going back.
  const states = [...new Set([...history.statesBefore(files), ...others])].slice(0, count);
  return states.flatMap((state) => rootNodesOf(history.lockfileOf(state)));
}
