import type { RecipeSession, SessionOptions } from "../recipe/behaviour.ts";
import type { HookInputs } from "../recipe/hook-inputs.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Warn } from "../system/errors.ts";
import {
  readRunRecord,
  recordInCache,
  recordInPrefix,
  recordInStore,
  type RunRecord,
} from "./run-records.ts";
import type { StoreReader } from "./store-reader.ts";

export interface RunHookSources {
  readonly store: StoreReader;
  readonly hookInputs: () => HookInputs;
  /** Called only if a hook has to run. */
  readonly openSession: (
    roots: readonly ConcreteSpec[],
    options?: Pick<SessionOptions, "variables" | "onReads">,
  ) => Promise<RecipeSession>;
  /** The session of the user who loads. Without it, the result is one that others may be given. */
  readonly variables?: Variables;
  /** Holds new records when the store is read-only. */
  readonly cacheDirectory?: () => string;
  readonly warn: Warn;
}

/** A record that stands, or else the best one to fall back on. */
export function findRunRecord(
  node: ConcreteSpec,
  { store, cacheDirectory }: RunHookSources,
  inputs: HookInputs,
): { record?: RunRecord; stands: boolean } {
  const prefix = store.prefixOf(node);
  const isCurrent = (record?: RunRecord): boolean =>
    record?.inputs !== undefined && inputs.areUnchanged(record.inputs);
  const inPrefix = node.external ? undefined : readRunRecord(recordInPrefix(prefix), node, prefix);
  if (isCurrent(inPrefix)) return { record: inPrefix, stands: true };

  const paths = [store.root, ...store.upstreams].map((root) => recordInStore(root, node));
  if (cacheDirectory) paths.push(recordInCache(cacheDirectory(), node));
  const installed = node.external ? undefined : store.recordOf(node.hash)?.installationTime;
  const later = paths
    .flatMap((path) => readRunRecord(path, node, prefix) ?? [])
    .filter((record) => !record.inputs || record.installationTime === installed);
  const current = later.find(isCurrent);
  const record = current ?? later.find((each) => each.inputs) ?? inPrefix ?? later.at(0);
  return { record, stands: current !== undefined || (!!record && !inputs.hasRecipe(node)) };
}
