/* Kept apart from the environment itself, since every command asks. */
import { join, resolve } from "node:path";
import { environmentsRoot } from "../config/locations.ts";
import {
  findManaged,
  holdsEnvironment,
  noSuchEnvironment,
  placeAt,
  STATE_FOLDER,
  type EnvironmentPlace,
} from "../environment/place.ts";
import { TspackError } from "../system/errors.ts";
import { lazyPart, type Context } from "./context.ts";
import { requireAtMostOne } from "./exclusive-options.ts";
import { configWith } from "./parts/config.ts";

/** No environment has a say in where environments are. */
export const managedRootOf = lazyPart((context) => environmentsRoot(configWith(context)));

/** A managed environment's name, or else a folder. */
export function findEnvironment(
  context: Context,
  name: string,
  isFolder = false,
): EnvironmentPlace | undefined {
  const root = managedRootOf(context);
  const directory = resolve(context.workingDirectory, name);
  const managed = isFolder ? undefined : findManaged(root, name);
  return managed ?? (holdsEnvironment(directory) ? placeAt(root, directory) : undefined);
}

export function environmentNamed(
  context: Context,
  name: string,
  isFolder = false,
): EnvironmentPlace {
  const place = findEnvironment(context, name, isFolder);
  if (place) return place;
  throw noSuchEnvironment(managedRootOf(context), name);
}

/** The environment that -e, -D, -E or SPACK_ENV choose. */
export const activePlaceOf = lazyPart((context): EnvironmentPlace | undefined => {
  const { options, variables } = context;
  requireAtMostOne(options, ["env", "env-dir", "no-env"]);
  if (options.env !== undefined) return environmentNamed(context, options.env);
  if (options["env-dir"] !== undefined) return environmentNamed(context, options["env-dir"], true);
  if (options["no-env"] || !variables.SPACK_ENV) return undefined;
  const place = findEnvironment(context, variables.SPACK_ENV, true);
  if (place) return place;
  throw new TspackError(
    "NO_ENVIRONMENT",
    `The active environment ${variables.SPACK_ENV} has no spack.yaml.`,
    {
      hint: "Leave it with `tspack env deactivate`, or run outside it with `tspack -E`.",
    },
  );
});

/** Spack locks this file too while it changes an environment. */
export const environmentLockPath = ({ directory }: Pick<EnvironmentPlace, "directory">): string =>
  join(directory, STATE_FOLDER, "transaction_lock");

/** The same run, but in another environment or in none. Its parts are its own. */
export function contextIn(context: Context, place: EnvironmentPlace | undefined): Context {
  const options = {
    ...context.options,
    env: undefined,
    "env-dir": place?.directory,
    "no-env": !place,
  };
  return { ...context, options };
}
