/* Kept apart from the environment itself, since every command asks. */
import { join } from "node:path";
import {
  noSuchEnvironment,
  STATE_FOLDER,
  type EnvironmentLocation,
} from "../environment/location.ts";
import { TspackError } from "../system/errors.ts";
import { oncePerContext, type Context } from "./context.ts";
import { findEnvironment, managedRootOf } from "./layer-config.ts";

export function environmentNamed(
  context: Context,
  name: string,
  isFolder = false,
): EnvironmentLocation {
  const location = findEnvironment(context, name, isFolder);
  if (location) return location;
  throw noSuchEnvironment(managedRootOf(context), name);
}

/** The environment that the settings or SPACK_ENV choose. */
export const activeLocationOf = oncePerContext((context): EnvironmentLocation | undefined => {
  const {
    settings: { environment },
    variables,
  } = context;
  if (environment) return environmentNamed(context, environment.name, environment.isFolder);
  if (environment === false || !variables.SPACK_ENV) return undefined;
  const location = findEnvironment(context, variables.SPACK_ENV, true);
  if (location) return location;
  throw new TspackError(
    "NO_ENVIRONMENT",
    `The active environment ${variables.SPACK_ENV} has no spack.yaml.`,
    {
      hint: "Leave it with `tspack env deactivate`, or run outside it with `tspack -E`.",
    },
  );
});

/** Spack locks this file too while it changes an environment. */
export const environmentLockPath = ({
  directory,
}: Pick<EnvironmentLocation, "directory">): string =>
  join(directory, STATE_FOLDER, "transaction_lock");

/** The same run, but in another environment or in none. It opens everything anew. */
export function contextIn<Given extends Context>(
  context: Given,
  location: EnvironmentLocation | undefined,
): Given {
  const environment = location ? { name: location.directory, isFolder: true } : false;
  return { ...context, settings: { ...context.settings, environment } };
}
