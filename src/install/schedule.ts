import { setMaxListeners } from "node:events";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Store } from "../store/store.ts";
import type { Lock } from "../system/lock.ts";
import { isInstalled, type Executor, type Report, type TaskResult } from "./executor.ts";
import { planInstall, type InstallTask, type PlanOptions } from "./install-plan.ts";
import { markRootsExplicit } from "./mark-roots.ts";
import { requireUsableStore } from "./usable-store.ts";

export interface ScheduleOptions extends PlanOptions {
  /** Cancel everything at the first failure, instead of finishing what can be finished. */
  readonly failFast?: boolean;
  /** Nothing is really built. */
  readonly fake?: boolean;
  readonly signal: AbortSignal;
  readonly report: Report;
}

/** Plans until every installed package that the plan counts on is locked against removal. */
async function planAndHold(
  roots: readonly ConcreteSpec[],
  store: Store,
  options: ScheduleOptions,
  held: Map<string, Lock>,
): Promise<readonly InstallTask[]> {
  for (;;) {
    const { tasks, installed } = planInstall(roots, store, options);
    const unheld = installed.filter(({ hash }) => !held.has(hash));
    if (unheld.length === 0) {
      // One that went while its lock was awaited is now a task, which needs the lock for itself.
      const kept = new Set(installed.map(({ hash }) => hash));
      for (const [hash, lock] of held) if (!kept.has(hash)) lock.release();
      return tasks;
    }
    for (const node of unheld) {
      held.set(node.hash, await store.lockPrefix(node, "shared", { signal: options.signal }));
    }
  }
}

function executeAll(
  tasks: readonly InstallTask[],
  executor: Executor,
  { failFast, signal: outer, report }: ScheduleOptions,
): Promise<TaskResult[]> {
  const stop = new AbortController();
  const signal = AbortSignal.any([outer, stop.signal]);
  setMaxListeners(0, signal);
  executor.prepare?.(tasks);
  const results = new Map<InstallTask, Promise<TaskResult>>();
  for (const task of tasks) {
    const before = task.prerequisites.flatMap((prerequisite) => results.get(prerequisite) ?? []);
    const ready = Promise.all(before).then((ended) => ended.every(isInstalled));
    const ending = executor.execute(task, ready, signal).then((result) => {
      report({ kind: "finished", result });
      if (failFast && result.status === "failed") stop.abort();
      return result;
    });
    results.set(task, ending);
  }
  return Promise.all(results.values());
}

/** Installs what `roots` lack. A failure is a result like any other: it skips only its dependents. */
export async function scheduleInstall(
  roots: readonly ConcreteSpec[],
  store: Store,
  executor: Executor,
  options: ScheduleOptions,
): Promise<TaskResult[]> {
  const held = new Map<string, Lock>();
  try {
    const tasks = await planAndHold(roots, store, options, held);
    if (!options.fake) requireUsableStore(store.root, tasks);
    // Another process may have installed a root since the caller looked.
    await markRootsExplicit(roots, store, options);
    options.report({ kind: "planned", tasks });
    return await executeAll(tasks, executor, options);
  } finally {
    for (const lock of held.values()) lock.release();
  }
}
