import type { EnvironmentModification } from "./modification.ts";
import { EnvironmentModifications } from "./modifications-builder.ts";

const METHODS = {
  set: "set",
  prepend_path: "prependPath",
  append_path: "appendPath",
  remove_path: "removePath",
} as const;

/**
 * Reads the `set`, `unset`, `prepend_path`, `append_path` and `remove_path` keys that `env_vars`,
 * module rules and an external's `environment` share. They apply in the order written.
 */
export function configuredModifications(settings: unknown): readonly EnvironmentModification[] {
  const env = new EnvironmentModifications();
  for (const [key, values] of Object.entries(settings ?? {}) as [string, object | null][]) {
    for (const [name, value] of Object.entries(values ?? {})) {
      if (key === "unset") env.unset(Array.isArray(values) ? String(value) : name);
      else if (key in METHODS) env[METHODS[key as keyof typeof METHODS]](name, String(value));
    }
  }
  return env.list;
}
