import type { ModuleChoice } from "../../modules/enabled.ts";
import type { ModuleSystemName } from "../../modules/module-system.ts";

export const setOption = {
  name: {
    type: "string",
    short: "n",
    value: "SET",
    help: "The module set of modules.yaml to use (default)",
  },
} as const;

export const dependenciesOption = {
  dependencies: {
    type: "boolean",
    short: "r",
    help: "Include dependencies, before what needs them",
  },
} as const;

export const loadsOptions = {
  "input-only": { type: "boolean", help: "Print only the names of the modules" },
  prefix: { type: "string", short: "p", value: "TEXT", help: "Put this before each name" },
  exclude: { type: "list", short: "x", value: "PACKAGE", help: "Comment this package out" },
  ...dependenciesOption,
} as const;

/** `path` is the command's, such as ["module", "tcl", "refresh"]. */
export function choiceOf(path: readonly string[], options: { name?: string }): ModuleChoice {
  return { system: path[1] as ModuleSystemName, set: options.name ?? "default" };
}
