/* Activates a view whose record does not hold: a recipe has changed, or a hook reads its session. */
import { join } from "node:path";
import type { Context } from "../../context/context.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { storeOf } from "../../context/store.ts";
import type { EnvironmentModification } from "../../shell/modification.ts";
import { writeCache } from "../../system/cache-file.ts";
import type { ViewDescription } from "../../view/description.ts";
import { placesOf } from "../../view/members.ts";
import { readViewRecord, RECORD_NAME, type ViewRecord } from "../../view/record.ts";
import { viewActivation } from "../../view/run-environment.ts";
import { membersOf } from "./make-view.ts";

export async function rerunViewHooks(
  context: Context,
  view: ViewDescription,
  record: ViewRecord,
): Promise<readonly EnvironmentModification[]> {
  const store = storeOf(context);
  const hashes = record.installations.match(/^\w+/gm) ?? [];
  const nodes = hashes
    .flatMap((hash) => store.recordOf(hash)?.spec ?? [])
    .filter((node) => store.isInstalled(node));
  // A view of copies works without the store.
  if (nodes.length < hashes.length && record.modifications) return record.modifications;

  const places = placesOf(await membersOf(context, nodes, view.projections), view.root);
  const activation = await viewActivation(
    view.root,
    nodes,
    places,
    runEnvironmentSourcesOf(context),
  );
  // With inputs, it holds for everyone. An install may have replaced the view meanwhile.
  const present = readViewRecord(view.root);
  if (activation.inputs && JSON.stringify(present) === JSON.stringify(record))
    writeCache(join(view.root, RECORD_NAME), JSON.stringify({ ...record, ...activation }));
  return activation.modifications;
}
