import { existsSync } from "node:fs";
import { join } from "node:path";
import type { CommonDefinition } from "tspack/recipe";

/** Has an interpreter find the modules that its dependents keep in `folder` of their prefixes. */
export function extensionPath(variable: string, folder: string): CommonDefinition {
  return {
    extendable: true,
    setupDependentRunEnvironment(env, { dependent }) {
      const modules = join(dependent.prefix, folder);
      if (!dependent.spec.external && existsSync(modules)) env.prependPath(variable, modules);
    },
  };
}
