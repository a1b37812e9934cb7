/* Where environments are. A managed one is a folder, or a link to one, below one root. */
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { TspackError, usageError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";

export const MANIFEST_NAME = "spack.yaml";
export const LOCKFILE_NAME = "spack.lock";
/** Holds an environment's default view and its lock. */
export const STATE_FOLDER = ".spack-env";
/** Lists the files that `env module` wrote. */
export const MODULES_RECORD = `${STATE_FOLDER}/tspack-modules.json`;

const VALID_NAME = /^\w[\w-]*(\/\w[\w-]*)*$/;

export interface EnvironmentLocation {
  /** The folder's path, for an environment that is not managed. */
  readonly name: string;
  readonly directory: string;
}

export const holdsEnvironment = (directory: string): boolean =>
  existsSync(join(directory, MANIFEST_NAME));

export function isSameFolder(a: string, b: string): boolean {
  return a === b || (existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b));
}

/** Where the environment of this name is or would be. */
export function managedLocation(root: string, name: string): EnvironmentLocation {
  if (VALID_NAME.test(name)) return { name, directory: join(root, name) };
  throw usageError(
    `"${name}" cannot be the name of an environment.`,
    "Use letters, digits, _ and -, or name a folder with --dir.",
  );
}

export function findManaged(root: string, name: string): EnvironmentLocation | undefined {
  const directory = join(root, name);
  return VALID_NAME.test(name) && holdsEnvironment(directory) ? { name, directory } : undefined;
}

export function locationAt(root: string, directory: string): EnvironmentLocation {
  const names = [relative(root, directory), basename(directory)];
  const name = names.find(
    (one) => findManaged(root, one) && isSameFolder(join(root, one), directory),
  );
  return { name: name ?? directory, directory };
}

/** Sorted. Environments may be sorted into plain folders, which become part of their names. */
export function managedLocations(root: string, folder = ""): EnvironmentLocation[] {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => VALID_NAME.test(name))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const name = join(folder, entry.name);
      return findManaged(root, name) ?? (entry.isDirectory() ? managedLocations(root, name) : []);
    });
}

export function noSuchEnvironment(root: string, name: string): TspackError {
  const names = managedLocations(root).map((location) => location.name);
  const hint =
    basename(name) === MANIFEST_NAME
      ? `Name its folder: ${dirname(name)}`
      : (didYouMean(name, names) ??
        "`tspack env list` lists the managed ones; any other is a folder with a spack.yaml.");
  return new TspackError("NO_ENVIRONMENT", `No such environment: '${name}'.`, { hint });
}
