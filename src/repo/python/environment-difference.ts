import { splitList } from "../../shell/apply.ts";
import type { EnvironmentModification, Variables } from "../../shell/modification.ts";

function changesOf(name: string, before?: string, after?: string): EnvironmentModification[] {
  if (before === after) return [];
  if (after === undefined) return [{ action: "unset", name }];
  const set: EnvironmentModification[] = [{ action: "set", name, value: after }];
  if (!name.endsWith("PATH") && !(before && after.includes(":"))) return set;

  const [old, current] = [before, after].map((list) => splitList(list, ":").filter(Boolean));
  const kept = current.filter((entry) => old.includes(entry));
  if (kept.length === 0 && old.length > 0) return set;
  const boundary = kept.length === 0 ? current.length : current.lastIndexOf(kept[kept.length - 1]);
  const entries = (action: "removePath" | "prependPath" | "appendPath", values: string[]) =>
    values.map((value) => ({ action, name, value, separator: ":" }));
  const leading = current.slice(0, boundary).filter((entry) => !old.includes(entry));
  const dropped = old.filter((entry) => !kept.includes(entry));
  return [
    ...entries("removePath", dropped),
    ...entries("prependPath", leading.reverse()),
    ...entries("appendPath", current.slice(boundary + 1)),
  ];
}

/**
 * The changes that lead from one environment to another. Additions to a search path stay additions,
 * so that they can be made later to a path that differs.
 */
export function environmentDifference(
  before: Variables,
  after: Variables,
): EnvironmentModification[] {
  const names = Object.keys({ ...before, ...after }).sort();
  return names.flatMap((name) => changesOf(name, before[name], after[name]));
}
