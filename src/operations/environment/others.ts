/* What the other environments that tspack knows of, managed or tracked, have locked. */
import { join } from "node:path";
import { activeLocationOf } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { managedRootOf } from "../../context/layer-config.ts";
import { allRootsOf, EMPTY_LOCKFILE, readLockfile } from "../../environment/lockfile.ts";
import {
  isSameFolder,
  LOCKFILE_NAME,
  managedLocations,
  type EnvironmentLocation,
} from "../../environment/location.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { hasErrorCode, messageOf, TspackError } from "../../system/errors.ts";

export function otherLocations(context: Context): EnvironmentLocation[] {
  const active = activeLocationOf(context)?.directory;
  return managedLocations(managedRootOf(context)).filter(
    ({ directory }) => !active || !isSameFolder(directory, active),
  );
}

/** Only the lockfile is read, so a manifest that cannot be opened still protects its packages. */
function lockedRootsAt({ name, directory }: EnvironmentLocation): ConcreteSpec[] {
  try {
    return allRootsOf(readLockfile(join(directory, LOCKFILE_NAME)) ?? EMPTY_LOCKFILE).map(
      ({ node }) => node,
    );
  } catch (error) {
    if (!hasErrorCode(error, "INVALID_LOCKFILE", "UNKNOWN_LOCKFILE_VERSION", "EACCES")) throw error;
    const message = `Cannot tell what the environment ${name} uses. ${messageOf(error)}`;
    throw new TspackError("ENVIRONMENT_UNREADABLE", message, {
      hint: "Nothing was removed. Repair or remove that environment, or add --force.",
      cause: error,
    });
  }
}

/** For each of `nodes` that other environments use, their names. */
function usersOf(context: Context, nodes: readonly ConcreteSpec[]): Map<ConcreteSpec, string[]> {
  const users = new Map<ConcreteSpec, string[]>();
  for (const location of otherLocations(context)) {
    const hashes = new Set(traverseNodes(lockedRootsAt(location)).map(({ hash }) => hash));
    for (const node of nodes.filter(({ hash }) => hashes.has(hash)))
      users.set(node, [...(users.get(node) ?? []), location.name]);
  }
  return users;
}

/** Those of `nodes` that may be uninstalled. It refuses if that is not all of them, unless `canSpare`. */
export function withoutUsedElsewhere(
  context: Context,
  nodes: readonly ConcreteSpec[],
  canSpare: boolean,
): ConcreteSpec[] {
  const users = usersOf(context, nodes);
  const lines = [...users].map(
    ([node, names]) => `${labelOf(node)} is used by ${names.join(", ")}`,
  );
  if (canSpare || lines.length === 0) {
    for (const line of lines) context.reporter.status(`${line}, so it stays installed`);
    return nodes.filter((node) => !users.has(node));
  }
  const way = activeLocationOf(context)
    ? "`tspack remove` takes a spec out of this environment alone."
    : "Take it out of those environments first, or remove them.";
  const message = ["Refusing to uninstall what other environments still reference:", ...lines].join(
    "\n  ",
  );
  throw new TspackError("STILL_NEEDED", message, { hint: `${way} --force uninstalls it anyway.` });
}
