/* Activates a view whose record does not hold: a recipe has changed, or a hook reads its session. */
import { join } from "node:path";
import { miscCacheDirectory } from "../../config/locations.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { hookInputsOf } from "../../context/hook-inputs.ts";
import type { EnvironmentModification } from "../../shell/modification.ts";
import { cacheNameFor, readJsonCache, writeJsonCache } from "../../system/cache-file.ts";
import type { ViewDescription } from "../../view/description.ts";
import type { ViewRecord } from "../../view/record.ts";

type Activation = Pick<ViewRecord, "inputs"> & {
  readonly modifications: readonly EnvironmentModification[];
};

/** For the packages that the view holds, which the lockfile may since have left behind. */
async function runViewHooks(
  context: Context,
  view: ViewDescription,
  record: ViewRecord,
): Promise<Activation> {
  const { storeOf } = await import("../../context/store.ts");
  const store = storeOf(context);
  const hashes = record.installations.match(/^\w+/gm) ?? [];
  const nodes = hashes
    .flatMap((hash) => store.recordOf(hash)?.spec ?? [])
    .filter((node) => store.isInstalled(node));
  // A view of copies works without the store.
  if (nodes.length < hashes.length && record.modifications)
    return { modifications: record.modifications };
  const { membersOf, modificationsOf } = await import("./make-view.ts");
  return modificationsOf(context, view, nodes, await membersOf(context, nodes, view.projections));
}

/** The result is kept in the user's cache, since activation may not write in the view. */
export async function renewedModifications(
  context: Context,
  view: ViewDescription,
  record: ViewRecord,
): Promise<readonly EnvironmentModification[]> {
  const folder = join(miscCacheDirectory(configOf(context)), "tspack", "activations");
  const path = join(folder, `${cacheNameFor(view.root)}.json`);
  const key = `${record.settings}\n${record.installations}`;
  const known = readJsonCache<Activation>(path, key);
  if (known?.inputs && hookInputsOf(context).areUnchanged(known.inputs)) return known.modifications;
  const activation = await runViewHooks(context, view, record);
  if (activation.inputs) writeJsonCache(path, key, activation);
  return activation.modifications;
}
