/* The `env` commands that make, list, move and delete whole environments. */
import { lstatSync, mkdirSync, renameSync, symlinkSync, unlinkSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { activeLocationOf, contextIn, environmentNamed } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { requireSafeToDelete } from "../../context/irreplaceable.ts";
import { configWith, managedRootOf } from "../../context/layer-config.ts";
import { viewAccessOf } from "../../context/view-access.ts";
import {
  findManaged,
  holdsEnvironment,
  isSameFolder,
  managedLocation,
  managedLocations,
  noSuchEnvironment,
  type EnvironmentLocation,
} from "../../environment/location.ts";
import { defaultViewRoot } from "../../environment/views.ts";
import { isInside } from "../../store/prefix-files.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import { moveAside } from "../../system/move-aside.ts";
import { namesOf } from "../../system/names-of.ts";

export const exists = (path: string): boolean =>
  lstatSync(path, { throwIfNoEntry: false }) !== undefined;
export const isTracked = ({ directory }: EnvironmentLocation): boolean =>
  lstatSync(directory, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;

/** The shell's environment may be gone, which must not keep others from being managed. */
export function isActive(context: Context, { directory }: EnvironmentLocation): boolean {
  const isChosen = context.settings.environment !== undefined;
  const active = isChosen ? activeLocationOf(context)?.directory : context.variables.SPACK_ENV;
  return Boolean(active && isSameFolder(active, directory));
}

export function requireInactive(
  context: Context,
  location: EnvironmentLocation,
  action: string,
): void {
  if (!isActive(context, location)) return;
  throw new TspackError(
    "ENVIRONMENT_IN_USE",
    `Environment '${location.name}' can't be ${action} while it is active.`,
    {
      hint: "Run `tspack env deactivate` first.",
    },
  );
}

/** Also one that tracks a folder which is gone. */
export function requireManaged(context: Context, name: string): EnvironmentLocation {
  const root = managedRootOf(context);
  const location = managedLocation(root, name);
  if (findManaged(root, name) || isTracked(location)) return location;
  throw noSuchEnvironment(root, name);
}

/** The first managed environment, other than `places`, that includes the lockfile of one of them. */
function findInclusion(
  context: Context,
  places: readonly EnvironmentLocation[],
): { used: EnvironmentLocation; other: EnvironmentLocation } | undefined {
  const includedBy = (other: EnvironmentLocation): readonly string[] => {
    try {
      return configWith(context, other).includedLockfiles;
    } catch (error) {
      if (error instanceof TspackError) return [];
      throw error;
    }
  };
  for (const other of managedLocations(managedRootOf(context))) {
    if (places.some(({ name }) => name === other.name)) continue;
    const folders = includedBy(other).map((file) => dirname(file));
    const used = places.find(({ directory }) =>
      folders.some((one) => isSameFolder(one, directory)),
    );
    if (used) return { used, other };
  }
  return undefined;
}

export function requireNotIncluded(context: Context, places: readonly EnvironmentLocation[]): void {
  const found = findInclusion(context, places);
  if (!found) return;
  const message = `Environment '${found.used.name}' is used by environment '${found.other.name}'.`;
  throw new TspackError("ENVIRONMENT_IN_USE", message, {
    hint: "Take it out of that one's includes, or add --force.",
  });
}

/** An environment at `to` goes only once the move has succeeded, and other files there move aside. */
async function moveOver(context: Context, from: string, to: EnvironmentLocation): Promise<void> {
  const { directory } = to;
  const isLink = isTracked(to);
  const replaced = exists(directory) ? moveAside(directory) : undefined;
  mkdirSync(dirname(directory), { recursive: true });
  try {
    renameSync(from, directory);
  } catch (error) {
    if (replaced) renameSync(replaced, directory);
    throw error;
  }
  if (!replaced) return;
  if (isLink) return unlinkSync(replaced);
  const { removeEnvironmentFiles } = await import("../../environment/remove-files.ts");
  const kept = await removeEnvironmentFiles(replaced, viewAccessOf(contextIn(context, undefined)));
  if (kept.length > 0) context.reporter.status(`Kept ${namesOf(kept, Infinity)} in ${replaced}`);
}

export function trackEnvironment(context: Context, folder: string, name?: string): void {
  const { directory } = environmentNamed(context, folder, true);
  const location = managedLocation(managedRootOf(context), name ?? basename(directory));
  if (exists(location.directory))
    throw new TspackError(
      "ENVIRONMENT_EXISTS",
      `An environment named ${location.name} already exists.`,
      { hint: "Choose another name with --name." },
    );
  mkdirSync(dirname(location.directory), { recursive: true });
  symlinkSync(directory, location.directory);
  context.reporter.status(`Tracking environment in ${directory}`);
  context.reporter.status(`Activate with: tspack env activate ${location.name}`);
}

/** With `dir`, both are folders. With `force`, an environment called `name` is replaced. */
export async function renameEnvironment(
  context: Context,
  old: string,
  name: string,
  options: { readonly dir?: boolean; readonly force?: boolean },
): Promise<void> {
  const { reporter } = context;
  const from = options.dir ? environmentNamed(context, old, true) : requireManaged(context, old);
  const to = options.dir
    ? { name, directory: resolve(context.workingDirectory, name) }
    : managedLocation(managedRootOf(context), name);
  for (const location of [from, to]) requireInactive(context, location, "renamed");
  if (isInside(to.directory, from.directory))
    throw usageError(`Cannot move ${old} into itself.`, "Choose another name.");
  if (exists(to.directory)) {
    const overlaps =
      isSameFolder(from.directory, to.directory) || isInside(from.directory, to.directory);
    const isReplaceable = !overlaps && holdsEnvironment(to.directory);
    if (!isReplaceable || !options.force) {
      throw new TspackError("ENVIRONMENT_EXISTS", `${name} already exists.`, {
        hint: isReplaceable ? "Add --force to replace that environment." : "Choose another name.",
      });
    }
  }
  if (!isTracked(to)) requireSafeToDelete(contextIn(context, undefined), to.directory);
  const user = findInclusion(context, [from])?.other.name;
  await moveOver(context, from.directory, to);
  if (user) reporter.warn(`Environment '${user}' includes ${old}. Point it to ${to.directory}.`);
  reporter.status(`Successfully renamed environment ${old} to ${name}`);
  // Scripts in a view name its old place.
  if (!exists(defaultViewRoot(to.directory))) return;
  const { updateViews } = await import("./views.ts");
  await updateViews(contextIn(context, to)).catch((error: unknown) =>
    reporter.warn(messageOf(error)),
  );
}
