import { join } from "node:path";
import { activeLocationOf, environmentNamed } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { environmentOf, openEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import { allRootsOf, EMPTY_LOCKFILE, readLockfile } from "../../environment/lockfile.ts";
import { LOCKFILE_NAME, type EnvironmentLocation } from "../../environment/location.ts";
import type { GarbageRules } from "../../install/collect-garbage.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { rootsOfEarlierStates } from "../environment/history.ts";
import { otherLocations } from "../environment/others.ts";

function explicitRootsOf({ roots, explicitHashes }: Environment): ConcreteSpec[] {
  return roots.filter(({ hash }) => explicitHashes.has(hash));
}

function rootsAt(context: Context, location: EnvironmentLocation): ConcreteSpec[] {
  try {
    return explicitRootsOf(openEnvironment(context, location));
  } catch {
    // A manifest that cannot be opened must not cost an environment its packages.
  }
  try {
    const lockfile = readLockfile(join(location.directory, LOCKFILE_NAME)) ?? EMPTY_LOCKFILE;
    return allRootsOf(lockfile).map(({ node }) => node);
  } catch (cause) {
    const message = `Cannot tell what the environment ${location.name} uses. ${messageOf(cause)}`;
    throw new TspackError("ENVIRONMENT_UNREADABLE", message, {
      hint: "Nothing was removed. Repair or remove that environment first.",
      cause,
    });
  }
}

/** What is explicit, outside the active environment, or an installed root of any environment. */
function usualRoots(context: Context): string[] {
  const { reporter } = context;
  const active = environmentOf(context);
  if (active) reporter.status(`Restricting garbage collection to environment '${active.name}'`);
  const locked = otherLocations(context).flatMap((location) => rootsAt(context, location));
  const used = new Set([...locked.map(({ hash }) => hash), ...(active?.explicitHashes ?? [])]);
  const own = new Set(active?.nodes.map(({ hash }) => hash));
  return storeOf(context)
    .query(undefined, { statuses: ["installed", "deprecated"] })
    .filter(({ hash, explicit }) => explicit || used.has(hash) || (active && !own.has(hash)))
    .map(({ hash }) => hash);
}

/** What gc keeps, with all that it needs. `except` names the only environments that count. */
export function rootsKeptByGc(
  context: Context,
  except: { any: boolean; named: readonly string[] },
): Pick<GarbageRules, "roots" | "recordedRoots"> {
  if (!except.any && except.named.length === 0)
    return { roots: [], recordedRoots: usualRoots(context) };
  const named = except.named.map((name) => environmentNamed(context, name));
  const active = except.any ? environmentOf(context) : undefined;
  const places = except.any ? [...named, ...otherLocations(context)] : named;
  const roots = places.flatMap((location) => rootsAt(context, location));
  return { roots: [...(active ? explicitRootsOf(active) : []), ...roots] };
}

/** The roots of the last `count` states of each environment that counts. */
export function rootsKeptForRollback(
  context: Context,
  except: { any: boolean; named: readonly string[] },
  count: number,
): ConcreteSpec[] {
  const named = except.named.map((name) => environmentNamed(context, name));
  const known =
    except.any || named.length === 0
      ? [activeLocationOf(context) ?? [], otherLocations(context)]
      : [];
  return [...named, ...known.flat()].flatMap(({ directory }) =>
    rootsOfEarlierStates(directory, count),
  );
}
