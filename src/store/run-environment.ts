/*
 * What a package's run hooks do is recorded once, so that loading it needs no recipe. A node's
 * record holds its own run hook, and the hooks that its direct dependencies run on its behalf.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { RecipeSession } from "../recipe/behaviour.ts";
import {
  environmentSteps,
  isRunTimeEdge,
  modificationsOfSteps,
  type HookResults,
} from "../recipe/environment-traversal.ts";
import { inspectPrefix, type PrefixInspections } from "../shell/inspect-prefix.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { messageOf, type Warn } from "../system/errors.ts";
import { databaseDirectory } from "./database.ts";
import type { StoreReader } from "./store-reader.ts";

interface RunRecord {
  /** A record made at another prefix is stale. */
  readonly prefix: string;
  readonly own: readonly EnvironmentModification[];
  /** Keyed by the dependency's hash. */
  readonly fromDependencies: Readonly<Record<string, readonly EnvironmentModification[]>>;
}

export interface RunEnvironmentSources {
  readonly store: StoreReader;
  readonly inspections: PrefixInspections;
  /** Called only for a package that has no record yet, such as one that Spack installed. */
  readonly openSession: (roots: readonly ConcreteSpec[]) => Promise<RecipeSession>;
  /** Holds new records when the store is read-only. */
  readonly cacheDirectory: () => string;
  readonly warn: Warn;
}

const inPrefix = (prefix: string): string => `${prefix}/.spack/tspack-run-environment.json`;
const inFolder = (folder: string, { hash }: ConcreteSpec): string =>
  join(folder, "run-environments", `${hash}.json`);
const inStore = (root: string, node: ConcreteSpec): string =>
  inFolder(join(databaseDirectory(root), "tspack"), node);

async function compute(
  node: ConcreteSpec,
  prefix: string,
  session: RecipeSession,
): Promise<RunRecord> {
  const fromDependencies: Record<string, readonly EnvironmentModification[]> = {};
  for (const { spec } of node.edges.filter(isRunTimeEdge)) {
    const dependency = await session.behaviourOf(spec);
    const changes = await dependency.environment({ kind: "dependentRun", dependent: node });
    if (changes.length > 0) fromDependencies[spec.hash] = changes;
  }
  const own = await (await session.behaviourOf(node)).environment({ kind: "run" });
  return { prefix, own, fromDependencies };
}

function read(path: string, prefix: string): RunRecord | undefined {
  try {
    const record = JSON.parse(readFileSync(path, "utf8")) as RunRecord;
    return record.prefix === prefix && record.own && record.fromDependencies ? record : undefined;
  } catch {
    return undefined;
  }
}

/** The record of a package whose prefix is not tspack's to write in. It can be made again. */
function remember(path: string, record: RunRecord): boolean {
  try {
    writeFileAtomic(path, JSON.stringify(record), { durable: false });
    return true;
  } catch {
    return false;
  }
}

function hookFailure(node: ConcreteSpec, error: unknown): string {
  return `The run environment of ${node.name} lacks what its recipes add. ${messageOf(error)}`;
}

/** Runs the run hooks of a finished prefix, and of the externals that it uses, and records them. */
export async function recordRunEnvironment(
  store: StoreReader,
  node: ConcreteSpec,
  session: RecipeSession,
  warn: Warn,
): Promise<void> {
  for (const { node: used } of environmentSteps([node], "run")) {
    if (used !== node && !used.external) continue;
    const prefix = store.prefixOf(used);
    if (used.external && read(inStore(store.root, used), prefix)) continue;
    const record = await compute(used, prefix, session).catch((error: unknown) =>
      warn(hookFailure(used, error)),
    );
    if (!record) continue;
    if (used.external) remember(inStore(store.root, used), record);
    else writeFileAtomic(inPrefix(prefix), JSON.stringify(record), { durable: false });
  }
}

function findRecord(node: ConcreteSpec, sources: RunEnvironmentSources): RunRecord | undefined {
  const { store } = sources;
  const prefix = store.prefixOf(node);
  let record = node.external ? undefined : read(inPrefix(prefix), prefix);
  for (const root of [store.root, ...store.upstreams]) record ??= read(inStore(root, node), prefix);
  return record ?? read(inFolder(sources.cacheDirectory(), node), prefix);
}

async function readRecords(
  roots: readonly ConcreteSpec[],
  nodes: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
): Promise<Map<string, RunRecord | undefined>> {
  const { store, warn } = sources;
  const records = new Map(nodes.map((node) => [node.hash, findRecord(node, sources)]));
  const unrecorded = nodes.filter(({ hash }) => !records.get(hash));
  if (unrecorded.length === 0) return records;
  const session = await sources.openSession(roots);
  try {
    for (const node of unrecorded) {
      const record = await compute(node, store.prefixOf(node), session).catch((error: unknown) =>
        warn(hookFailure(node, error)),
      );
      if (!record) continue;
      records.set(node.hash, record);
      // A hook may look at the prefix, so its answer holds only once the prefix is there.
      if (!node.external && !store.isInstalled(node)) continue;
      if (!remember(inStore(store.root, node), record)) {
        remember(inFolder(sources.cacheDirectory(), node), record);
      }
    }
  } finally {
    await session.close();
  }
  return records;
}

/** All that must change for `roots` to run: for each package its prefix inspections, then its hooks. */
export async function runModifications(
  roots: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
): Promise<EnvironmentModification[]> {
  const steps = environmentSteps(roots, "run");
  const records = await readRecords(roots, steps.map(({ node }) => node), sources);
  const recorded: HookResults = ({ hash }, hook) =>
    ("dependent" in hook
      ? records.get(hook.dependent.hash)?.fromDependencies[hash]
      : records.get(hash)?.own) ?? [];
  const modifications: EnvironmentModification[] = [];
  for (const step of steps) {
    const prefix = sources.store.prefixOf(step.node);
    if (prefix) modifications.push(...inspectPrefix(prefix, sources.inspections));
    modifications.push(...(await modificationsOfSteps([step], "run", recorded, () => prefix)));
  }
  return modifications;
}
