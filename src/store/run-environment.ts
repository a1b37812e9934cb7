import type { RecipeSession } from "../recipe/behaviour.ts";
import {
  environmentSteps,
  modificationsOfSteps,
  type HookResults,
} from "../recipe/environment-traversal.ts";
import { configuredModifications } from "../shell/configured-modifications.ts";
import { inspectPrefix, type PrefixInspections } from "../shell/inspect-prefix.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import { isSystemPath } from "../shell/system-paths.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Warn } from "../system/errors.ts";
import {
  readRunRecord,
  recordInCache,
  recordInPrefix,
  recordInStore,
  RunRecorder,
  writeRunRecord,
  type RunRecord,
} from "./run-records.ts";
import type { StoreReader } from "./store-reader.ts";

export interface RunEnvironmentSources {
  readonly store: StoreReader;
  readonly inspections: PrefixInspections;
  /** Called only for a package that has no record yet, such as one that Spack installed. */
  readonly openSession: (roots: readonly ConcreteSpec[]) => Promise<RecipeSession>;
  /** Holds new records when the store is read-only. */
  readonly cacheDirectory: () => string;
  readonly warn: Warn;
}

/** Runs the run hooks of a finished prefix, and of the externals that it uses, and records them. */
export async function recordRunEnvironment(
  store: StoreReader,
  node: ConcreteSpec,
  session: RecipeSession,
  warn: Warn,
): Promise<void> {
  const recorder = new RunRecorder(session);
  for (const { node: used } of environmentSteps([node], "run")) {
    if (used !== node && !used.external) continue;
    const prefix = store.prefixOf(used);
    const path = used.external ? recordInStore(store.root, used) : recordInPrefix(prefix);
    if (used.external && readRunRecord(path, prefix)) continue;
    const { record, complete } = await recorder.record(used, prefix);
    if (complete) writeRunRecord(path, record);
  }
  if (recorder.warning) warn(recorder.warning);
}

function findRecord(node: ConcreteSpec, sources: RunEnvironmentSources): RunRecord | undefined {
  const { store } = sources;
  const prefix = store.prefixOf(node);
  let record = node.external ? undefined : readRunRecord(recordInPrefix(prefix), prefix);
  for (const root of [store.root, ...store.upstreams]) {
    record ??= readRunRecord(recordInStore(root, node), prefix);
  }
  return record ?? readRunRecord(recordInCache(sources.cacheDirectory(), node), prefix);
}

async function readRecords(
  roots: readonly ConcreteSpec[],
  nodes: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
): Promise<Map<string, RunRecord | undefined>> {
  const { store } = sources;
  const records = new Map(nodes.map((node) => [node.hash, findRecord(node, sources)]));
  const unrecorded = nodes.filter(({ hash }) => !records.get(hash));
  if (unrecorded.length === 0) return records;
  const session = sources.openSession(roots);
  const recorder = new RunRecorder(session);
  for (const node of unrecorded) {
    const { record, complete } = await recorder.record(node, store.prefixOf(node));
    records.set(node.hash, record);
    // A hook may look at the prefix, so its answer holds only once the prefix is there.
    if (!complete || !(node.external || store.isInstalled(node))) continue;
    if (!writeRunRecord(recordInStore(store.root, node), record)) {
      writeRunRecord(recordInCache(sources.cacheDirectory(), node), record);
    }
  }
  // The recorder has the reason if no session could be opened.
  await (await session.catch(() => undefined))?.close();
  if (recorder.warning) sources.warn(recorder.warning);
  return records;
}

/** Nearly every graph has an external in /usr, whose folders must not come before the user's. */
function inspected(prefix: string, inspections: PrefixInspections): EnvironmentModification[] {
  const changes = inspectPrefix(prefix, inspections);
  if (!isSystemPath(prefix)) return changes;
  return changes.map((change) =>
    change.action === "prependPath" ? { ...change, action: "appendPath" } : change,
  );
}

/** All that must change for `roots` to run: for each package its prefix inspections, then its hooks. */
export async function runModifications(
  roots: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
): Promise<EnvironmentModification[]> {
  const steps = environmentSteps(roots, "run");
  const records = await readRecords(
    roots,
    steps.map(({ node }) => node),
    sources,
  );
  const recorded: HookResults = ({ hash }, hook) =>
    ("dependent" in hook
      ? records.get(hook.dependent.hash)?.fromDependencies[hash]
      : records.get(hash)?.own) ?? [];
  const modifications: EnvironmentModification[] = [];
  for (const step of steps) {
    const prefix = sources.store.prefixOf(step.node);
    if (prefix) modifications.push(...inspected(prefix, sources.inspections));
    modifications.push(...(await modificationsOfSteps([step], "run", recorded, () => prefix)));
  }
  return modifications;
}

/** What each of `nodes` adds by itself, as in its module, which leaves its dependencies to theirs. */
export async function ownRunModifications(
  nodes: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
): Promise<EnvironmentModification[][]> {
  const records = await readRecords(nodes, nodes, sources);
  return nodes.map((node) => {
    const prefix = sources.store.prefixOf(node);
    const { own = [], fromDependencies = {} } = records.get(node.hash) ?? {};
    return [
      ...(prefix ? inspectPrefix(prefix, sources.inspections) : []),
      ...Object.values(fromDependencies).flat(),
      ...own,
      ...configuredModifications(node.external?.extraAttributes.environment),
    ];
  });
}
