/*
 * Decides, for each run hook, between its record and running it. A record stands while the hook's
 * recipes are unchanged and it reads nothing of its session, and also where its recipe is missing.
 */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { findRunRecord, type RunHookSources } from "./find-run-record.ts";
import type { RunRecord } from "./run-records.ts";

/** What the hooks of each of `nodes` do, by its hash. */
export async function resolveRunHooks(
  nodes: readonly ConcreteSpec[],
  sources: RunHookSources,
): Promise<Map<string, RunRecord>> {
  const inputs = sources.hookInputs();
  const records = new Map<string, RunRecord>();
  const stale = new Map<ConcreteSpec, RunRecord | undefined>();
  for (const node of nodes) {
    const { record, stands } = findRunRecord(node, sources, inputs);
    if (record && stands) records.set(node.hash, record);
    else stale.set(node, record);
  }
  const failures = new Map<string, string>();
  if (stale.size > 0) {
    const { renewRunRecords } = await import("./record-run-hooks.ts");
    for (const [hash, record] of await renewRunRecords(stale, sources, inputs, failures))
      records.set(hash, record);
  }
  if (failures.size === 0 && [...records.values()].every(({ personal }) => personal.length === 0))
    return records;

  const { runPersonalHooks, warnOfFailures } = await import("./personal-hooks.ts");
  const { variables, warn } = sources;
  if (variables) await runPersonalHooks(nodes, records, { ...sources, variables }, failures);
  warnOfFailures(failures, warn);
  return records;
}
