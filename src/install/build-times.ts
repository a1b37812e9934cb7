/* How long tasks are likely to take, which decides their order and gives the time left. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Spec } from "../spec/spec.ts";
import type { StoreReader } from "../store/store-reader.ts";
import type { InstallTask } from "./install-plan.ts";

export type TaskSeconds = ReadonlyMap<InstallTask, number>;

/** For their median to stand for any number of other builds. */
const ENOUGH_TIMES = 5;

export const isBuilt = ({ node, binary }: InstallTask): boolean =>
  !binary && !node.external && !node.buildSpec;

function secondsRecordedIn(prefix: string): number | undefined {
  try {
    const text = readFileSync(join(prefix, ".spack", "install_times.json"), "utf8");
    const { total } = JSON.parse(text) as { total: unknown };
    return typeof total === "number" && total > 0 ? total : undefined;
  } catch {
    return undefined;
  }
}

/** For each build, that of the same package's latest installation, here or upstream. */
export function recordedSeconds(tasks: readonly InstallTask[], store: StoreReader): TaskSeconds {
  const found = new Map<InstallTask, number>();
  for (const task of tasks.filter(isBuilt)) {
    const records = store.query(new Spec({ name: task.node.name }));
    for (const { path } of records.sort((a, b) => b.installationTime - a.installationTime)) {
      const seconds = secondsRecordedIn(path);
      if (seconds === undefined) continue;
      found.set(task, seconds);
      break;
    }
  }
  return found;
}

/** A build without a time counts as the median of those with one. With none, chains go by depth. */
export function expectedSeconds(tasks: readonly InstallTask[], known: TaskSeconds): TaskSeconds {
  const usual = [...known.values()].sort((a, b) => a - b)[known.size >> 1] ?? 1;
  // Unpacking takes little, but a task must still rank above its dependents.
  return new Map(tasks.map((task) => [task, known.get(task) ?? usual / (isBuilt(task) ? 1 : 100)]));
}

/** For each task, the longest time from its start to the end of a dependent. Dependencies come first in `seconds`. */
export function chainSeconds(seconds: TaskSeconds): TaskSeconds {
  const chains = new Map<InstallTask, number>();
  const above = new Map<InstallTask, number>();
  for (const [task, own] of [...seconds].reverse()) {
    const chain = own + (above.get(task) ?? 0);
    chains.set(task, chain);
    for (const below of task.prerequisites)
      above.set(below, Math.max(chain, above.get(below) ?? 0));
  }
  return chains;
}

/**
 * The longest chain of the unfinished tasks, or their sum over those now running if that is more.
 * Nothing while that would rest on too few builds whose times are known.
 */
export function secondsLeft(
  unfinished: readonly InstallTask[],
  known: TaskSeconds,
  elapsed: TaskSeconds,
): number | undefined {
  // The wrapper and the compiler's runtime end first, in no time, and say nothing of the others.
  const telling = new Map(
    [...known].filter(([task, seconds]) => seconds >= 1 || unfinished.includes(task)),
  );
  const guesses = unfinished.filter((task) => isBuilt(task) && !known.has(task)).length;
  if (telling.size === 0 || telling.size < Math.min(2 * guesses, ENOUGH_TIMES)) return undefined;
  const left = new Map(expectedSeconds(unfinished, telling));
  for (const [task, seconds] of left)
    left.set(task, Math.max(0, seconds - (elapsed.get(task) ?? 0)));
  const sum = [...left.values()].reduce((total, seconds) => total + seconds, 0);
  const longest = [...chainSeconds(left).values()].reduce((a, b) => Math.max(a, b), 0);
  return Math.max(longest, sum / Math.max(1, elapsed.size));
}
