import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { gunzipSync } from "node:zlib";
import { readLogTail } from "../build/build-log.ts";
import { ARCHIVED_LOG } from "../build/provenance.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { messageOf } from "../system/errors.ts";
import type { TaskResult } from "./executor.ts";
import type { JunitCase, JunitSuite } from "./junit-report.ts";

/** CI servers refuse huge reports, and the end of a log is what explains it. */
export const REPORTED_LOG_BYTES = 1 << 20;

const SKIP_REASONS = {
  found: "Already installed",
  skipped: "A dependency was not installed",
  cancelled: "Cancelled",
  queued: "Left in the queue",
  stopped: "Stopped at the phase asked for",
} as const;

function logOf({ task, status, logPath }: TaskResult, store: StoreReader): string | undefined {
  if (logPath) return readLogTail(logPath, REPORTED_LOG_BYTES);
  const archived = join(store.prefixOf(task.node), ARCHIVED_LOG);
  if (status !== "installed" || !existsSync(archived)) return undefined;
  const log = gunzipSync(readFileSync(archived)).subarray(-REPORTED_LOG_BYTES);
  return stripVTControlCharacters(log.toString());
}

function caseOf(node: ConcreteSpec, result: TaskResult | undefined, store: StoreReader): JunitCase {
  const base = { className: node.name, name: node.hash, seconds: result?.seconds ?? 0 };
  const output = result && logOf(result, store);
  const status = result?.status ?? "found";
  if (status === "installed") return { ...base, outcome: "passed", output };
  if (status === "failed")
    return { ...base, outcome: "failed", message: messageOf(result?.error), output };
  return { ...base, outcome: "skipped", message: SKIP_REASONS[status], output };
}

export function suiteOf(root: ConcreteSpec, cases: readonly JunitCase[]): JunitSuite {
  const name = `${root.name}_${root.hash.slice(0, 7)}`;
  return {
    name,
    properties: { architecture: `${root.platform}-${root.os}-${root.target}` },
    cases,
  };
}

/** One suite for each root, with a case for it and for each dependency that was to be installed. */
export function installSuites(
  roots: readonly ConcreteSpec[],
  results: readonly TaskResult[],
  store: StoreReader,
): JunitSuite[] {
  const byHash = new Map(results.map((result) => [result.task.node.hash, result]));
  return roots.map((root) => {
    const nodes = root
      .traverse({ order: "post" })
      .filter((node) => byHash.has(node.hash) || (node === root && store.isInstalled(root)));
    return suiteOf(
      root,
      nodes.map((node) => caseOf(node, byHash.get(node.hash), store)),
    );
  });
}
