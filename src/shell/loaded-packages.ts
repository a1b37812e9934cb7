import type { Variables } from "./modification.ts";

/** Spack's name, so that each tool sees what the other loaded. */
export const LOADED_VARIABLE = "SPACK_LOADED_HASHES";

/** The packages loaded in a shell, the latest first. */
export function loadedHashes(variables: Variables): string[] {
  return (variables[LOADED_VARIABLE] ?? "").split(":").filter(Boolean);
}
