import { join } from "node:path";
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import {
  haveSameLockfile,
  History,
  readEnvironmentFiles,
  type EnvironmentFiles,
  type State,
} from "../../environment/history.ts";
import { lockChanges, type PackageChange } from "../../environment/lock-changes.ts";
import { lockMismatches } from "../../environment/lock-status.ts";
import {
  EMPTY_LOCKFILE,
  readLockfile,
  rootNodesOf,
  type Lockfile,
} from "../../environment/lockfile.ts";
import { LOCKFILE_NAME } from "../../environment/location.ts";
import { labelOf } from "../../spec/format.ts";
import { TspackError } from "../../system/errors.ts";
import { missingPackages, packagesInUse } from "./packages-in-use.ts";
import { switchState } from "./switch-state.ts";

export interface Rollback {
  readonly state: State;
  readonly changes: readonly PackageChange[];
  /** Whether spack.yaml went back too, since it asked for other roots than the state has. */
  readonly restoresManifest: boolean;
  /** The state that holds the files as they were, if they were changed. */
  readonly left?: State;
}

function chooseState(history: History, files: EnvironmentFiles, number?: number): State {
  const state = number === undefined ? history.statesBefore(files).at(0) : history.find(number);
  if (state) return state;
  const message =
    number === undefined ? "There is no earlier state." : `There is no state ${number}.`;
  throw new TspackError("NO_SUCH_STATE", message, { hint: "`tspack env history` lists them." });
}

function requireInstalled(context: Context, history: History, state: State): void {
  const missing = missingPackages(context, history.lockfileOf(state));
  if (missing.length === 0) return;
  const heading = `State ${state.number} needs packages that are no longer installed:`;
  throw new TspackError("NOT_INSTALLED", [heading, ...missing.map(labelOf)].join("\n  "), {
    hint: `A rollback builds nothing. \`tspack env rollback --install ${state.number}\` installs them first.`,
  });
}

/** A lockfile also lists what the included ones include. */
const includesSame = (now: Lockfile["included"], { included }: Lockfile): boolean =>
  [...now.keys()].every((folder) => included.has(folder)) &&
  [...included.keys()].every((folder) => now.has(folder) || isIncludedBy([...now.keys()], folder));

const isIncludedBy = (folders: readonly string[], inner: string): boolean =>
  folders.some((folder) => readLockfile(join(folder, LOCKFILE_NAME))?.included.has(inner));

/** A rollback changes no other environment. */
function warnOfIncluded(
  { reporter }: Context,
  now: Lockfile["included"],
  { included }: Lockfile,
): void {
  for (const [folder, roots] of now) {
    const then = included.get(folder);
    const hashes = new Set(roots.map(({ node }) => node.hash));
    if (then?.some(({ node }) => !hashes.has(node.hash)))
      reporter.warn(
        `${folder} has changed since that state, and the next install takes it as it is. Roll it back too.`,
      );
  }
}

export interface RollbackOptions {
  /** The state that the present one came from, unless given. */
  readonly number?: number;
  /** Install the packages that have gone, rather than refuse. */
  readonly install?: boolean;
  readonly dryRun?: boolean;
}

/** Returns the active environment to a state of its history. */
export async function rollBack(context: Context, options: RollbackOptions): Promise<Rollback> {
  const environment = requireEnvironment(context, "env rollback");
  const { directory } = environment;
  const history = new History(directory);
  const from = readEnvironmentFiles(directory);
  const state = chooseState(history, from, options.number);
  const [present, lockfile] = [environment.lockfileIfSound, history.lockfileOf(state)];
  // Or else the next install would solve for the manifest, and undo the rollback.
  const included = environment.readIncluded();
  const restoresManifest =
    lockMismatches(environment.groups, lockfile, lockfile.included).length > 0 ||
    !includesSame(included, lockfile);
  const outcome = { state, changes: lockChanges(present, lockfile), restoresManifest };
  if (!options.install) requireInstalled(context, history, state);
  warnOfIncluded(context, included, lockfile);
  if (options.dryRun) return outcome;

  await storeOf(context).recover();
  if (options.install) {
    const { installAside } = await import("./upgrade.ts");
    await installAside(context, rootNodesOf(lockfile), {});
  }
  const stored = history.filesOf(state);
  const to = restoresManifest ? stored : { ...stored, manifest: from.manifest };
  const left = await changeEnvironment(context, environment, () => {
    const now = new History(directory);
    const recorded = now.current && now.filesOf(now.current);
    const isKept =
      recorded &&
      (present === EMPTY_LOCKFILE || haveSameLockfile(recorded, from)) &&
      (!restoresManifest || recorded.manifest.equals(from.manifest));
    if (isKept) return now.current;
    const lockfile = present === EMPTY_LOCKFILE ? undefined : from.lockfile;
    return now.add({ ...from, lockfile }, "left by a rollback");
  });
  await switchState(context, environment, {
    from,
    to,
    leaving: packagesInUse(present),
    record: (now) => now.returnTo(state),
  });
  return { ...outcome, left: left?.number === state.number ? undefined : left };
}
