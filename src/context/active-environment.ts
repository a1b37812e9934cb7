/* Kept apart from the environment itself, since every command asks. */
import { join } from "node:path";
import { noSuchEnvironment, STATE_FOLDER, type EnvironmentPlace } from "../environment/place.ts";
import { TspackError } from "../system/errors.ts";
import { oncePerContext, type Context } from "./context.ts";
import { findEnvironment, managedRootOf } from "./layer-config.ts";

export function environmentNamed(
  context: Context,
  name: string,
  isFolder = false,
): EnvironmentPlace {
  const place = findEnvironment(context, name, isFolder);
  if (place) return place;
  throw noSuchEnvironment(managedRootOf(context), name);
}

/** The environment that the settings or SPACK_ENV choose. */
export const activePlaceOf = oncePerContext((context): EnvironmentPlace | undefined => {
  const {
    settings: { environment },
    variables,
  } = context;
  if (environment) return environmentNamed(context, environment.name, environment.isFolder);
  if (environment === false || !variables.SPACK_ENV) return undefined;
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

/** The same run, but in another environment or in none. It opens everything anew. */
export function contextIn<Given extends Context>(
  context: Given,
  place: EnvironmentPlace | undefined,
): Given {
  const environment = place ? { name: place.directory, isFolder: true } : false;
  return { ...context, settings: { ...context.settings, environment } };
}
