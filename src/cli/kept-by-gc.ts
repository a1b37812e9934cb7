import type { EnvironmentPlace } from "../../environment/place.ts";
import { TspackError } from "../../system/errors.ts";
import { environmentNamed } from "../active-environment.ts";
import type { Context } from "../context.ts";
import { environmentOf, openEnvironment } from "../parts/environment.ts";
import { storeOf } from "../parts/store.ts";
import { lockedRootsAt, otherPlaces } from "./others.ts";

function rootHashesAt(context: Context, place: EnvironmentPlace): string[] {
  try {
    return [...openEnvironment(context, place).explicitHashes];
  } catch (error) {
    if (!(error instanceof TspackError)) throw error;
    return lockedRootsAt(context, place).map(({ hash }) => hash);
  }
}

/** The hashes that gc keeps, with all that they need. `except` names the only environments that count. */
export function rootsKeptByGc(
  context: Context,
  except: { any: boolean; named: readonly string[] },
): Set<string> {
  const active = environmentOf(context);
  const named = except.named.flatMap((name) =>
    rootHashesAt(context, environmentNamed(context, name)),
  );
  if (!except.any && except.named.length > 0) return new Set(named);
  const used = [
    ...named,
    ...(active?.explicitHashes ?? []),
    ...otherPlaces(context).flatMap((place) => rootHashesAt(context, place)),
  ];
  if (except.any) return new Set(used);

  if (active)
    context.terminal.status(`Restricting garbage collection to environment '${active.name}'`);
  const own = new Set(active?.nodes.map(({ hash }) => hash));
  const records = storeOf(context).query(undefined, { statuses: ["installed", "deprecated"] });
  const kept = records.filter(({ hash, explicit }) => explicit || (active && !own.has(hash)));
  return new Set([...used, ...kept.map(({ hash }) => hash)]);
}
