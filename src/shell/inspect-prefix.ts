import { existsSync } from "node:fs";
import type { EnvironmentModification } from "./modification.ts";
import { isSystemPath, normalizePath } from "./system-paths.ts";

/** Folders of a prefix, and the search paths that each belongs on: `modules:prefix_inspections`. */
export type PrefixInspections = Readonly<Record<string, readonly string[]>>;

/** Puts the folders that `prefix` has on their search paths. System folders stay where they are. */
export function inspectPrefix(
  prefix: string,
  inspections: PrefixInspections,
): EnvironmentModification[] {
  const modifications: EnvironmentModification[] = [];
  for (const folder in inspections) {
    const below = folder.replace(/^\.\//, "");
    const value = normalizePath(below === "" ? prefix : `${prefix}/${below}`);
    if (!existsSync(`${value}/`) || isSystemPath(value)) continue;
    for (const name of inspections[folder]) {
      modifications.push({ action: "prependPath", name, value, separator: ":" });
    }
  }
  return modifications;
}
