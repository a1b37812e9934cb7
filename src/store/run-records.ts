/*
 * What a package's run hooks do, so that loading it need not run a recipe. A node's record holds its
 * own run hook, and the hooks that its direct dependencies run on its behalf. No value in it comes
 * from a user's session.
 */
import { existsSync, readFileSync } from "node:fs";
import type { EnvironmentHook } from "../recipe/behaviour.ts";
import { isRunTimeEdge } from "../recipe/environment-traversal.ts";
import type { InputsRecord } from "../recipe/hook-inputs.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { databaseDirectory } from "./database.ts";
import { writeStoreFile } from "./store-file.ts";

export type Modifications = readonly EnvironmentModification[];

export interface RunRecord {
  /** A record made at another prefix is stale. */
  readonly prefix: string;
  readonly own: Modifications;
  /** Keyed by the dependency's hash. */
  readonly fromDependencies: Readonly<Record<string, Modifications>>;
  /** The hashes of the packages whose hooks read their session, and so run for each user. */
  readonly personal: readonly string[];
  /** Without it the record proves nothing, and serves only where the hooks cannot run. */
  readonly inputs?: InputsRecord;
  /** Outside the prefix: the installation that it describes. A rebuild may leave other files. */
  readonly installationTime?: number;
}

/** One of the hooks in a node's record. */
export interface RecordedHook {
  readonly owner: ConcreteSpec;
  readonly hook: EnvironmentHook;
}

/** In the order that they run. */
export function hooksOf(node: ConcreteSpec): RecordedHook[] {
  const hook = { kind: "dependentRun", dependent: node } as const;
  return [
    ...node.edges.filter(isRunTimeEdge).map(({ spec }) => ({ owner: spec, hook })),
    { owner: node, hook: { kind: "run" } },
  ];
}

export const changesIn = (record: RunRecord, { owner, hook }: RecordedHook): Modifications =>
  hook.kind === "run" ? record.own : (record.fromDependencies[owner.hash] ?? []);

export function withChanges(
  record: RunRecord,
  { owner, hook }: RecordedHook,
  changes: Modifications,
): RunRecord {
  if (hook.kind === "run") return { ...record, own: changes };
  return { ...record, fromDependencies: { ...record.fromDependencies, [owner.hash]: changes } };
}

export const recordInPrefix = (prefix: string): string =>
  `${prefix}/.spack/tspack-run-environment.json`;

export const recordInCache = (folder: string, { hash }: ConcreteSpec): string =>
  `${folder}/run-environments/${hash}.json`;

/** For a package whose prefix is finished, or not tspack's to write in. */
export const recordInStore = (root: string, node: ConcreteSpec): string =>
  recordInCache(`${databaseDirectory(root)}/tspack`, node);

export function readRunRecord(
  path: string,
  node: ConcreteSpec,
  prefix: string,
): RunRecord | undefined {
  // Most places that are tried hold none, and a thrown error costs far more than this look.
  if (!existsSync(path)) return undefined;
  try {
    const record = JSON.parse(readFileSync(path, "utf8")) as RunRecord;
    if (record.prefix !== prefix || !record.own || !record.fromDependencies) return undefined;
    if (record.personal) return record;
    // The first format did not say what its hooks read, so any value may be the installer's.
    const withValues = hooksOf(node).filter((hook) => changesIn(record, hook).length > 0);
    return { ...record, personal: withValues.map(({ owner }) => owner.hash) };
  } catch {
    return undefined;
  }
}

/** Tells whether it was written. One that was not is made again when it is needed. */
export function writeRunRecord(path: string, record: RunRecord): boolean {
  try {
    writeStoreFile(path, JSON.stringify(record), { durable: false });
    return true;
  } catch {
    return false;
  }
}
