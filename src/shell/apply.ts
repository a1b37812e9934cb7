import type { EnvironmentModification, Variables } from "./modification.ts";
import { isSystemPath, normalizePath } from "./system-paths.ts";

type ListEdit = Extract<EnvironmentModification, { separator: string }>;

export function splitList(value: string | undefined, separator: string): string[] {
  if (!value) return [];
  return separator === "" ? [value] : value.split(separator);
}

function editList(entries: readonly string[], edit: ListEdit): readonly string[] {
  switch (edit.action) {
    case "prependPath": {
      const path = normalizePath(edit.value);
      return path === "" ? entries : [path].concat(entries.filter((entry) => entry !== path));
    }
    case "appendPath": {
      const path = normalizePath(edit.value);
      return path === "" || entries.includes(path) ? entries : [...entries, path];
    }
    case "removePath": {
      const path = normalizePath(edit.value);
      return entries.filter((entry) => normalizePath(entry) !== path);
    }
    case "appendFlags":
      return [...entries, ...splitList(edit.value, edit.separator)];
    case "removeFlags":
      return entries.filter((entry) => entry !== edit.value);
    case "deprioritizeSystemPaths":
      return [...entries.filter((entry) => !isSystemPath(entry)), ...entries.filter(isSystemPath)];
    case "pruneDuplicatePaths":
      return [...new Set(entries.map(normalizePath))];
  }
}

/** The value of one variable after `modifications`, all of which concern it. */
export function applyToValue(
  initial: string | undefined,
  modifications: readonly EnvironmentModification[],
): string | undefined {
  let value = initial;
  // A run of edits shares one split list: search paths can hold hundreds of long entries.
  let list: { entries: readonly string[]; separator: string } | undefined;
  const joined = (): string | undefined =>
    list && (list.entries.length > 0 || value !== undefined)
      ? list.entries.join(list.separator)
      : value;
  for (const modification of modifications) {
    if ("separator" in modification) {
      const { separator } = modification;
      if (list?.separator !== separator) {
        value = joined();
        list = { entries: splitList(value, separator), separator };
      }
      list.entries = editList(list.entries, modification);
    } else {
      value = modification.action === "set" ? modification.value : undefined;
      list = undefined;
    }
  }
  return joined();
}

export function groupByVariable(
  modifications: readonly EnvironmentModification[],
): Map<string, EnvironmentModification[]> {
  const groups = new Map<string, EnvironmentModification[]>();
  for (const modification of modifications) {
    const group = groups.get(modification.name);
    if (group) group.push(modification);
    else groups.set(modification.name, [modification]);
  }
  return groups;
}

/** A copy of `variables` with `modifications` made. */
export function applyModifications(
  variables: Variables,
  modifications: readonly EnvironmentModification[],
): Record<string, string> {
  const values = new Map(Object.entries(variables));
  for (const [name, group] of groupByVariable(modifications)) {
    values.set(name, applyToValue(values.get(name), group));
  }
  return Object.fromEntries(
    [...values].filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}
