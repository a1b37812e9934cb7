import { usageError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import type { Tspack } from "./types.ts";

const SOLVING = ["signal", "fresh", "deprecated", "force"];

const NAMES: Record<keyof Tspack | "openTspack", readonly string[]> = {
  openTspack: ["environment", "workingDirectory", "variables", "scopes", "config", "onEvent"],
  concretize: SOLVING,
  install: [
    ...SOLVING,
    "specs",
    "add",
    "locked",
    "jobs",
    "only",
    "useBuildCache",
    "overwrite",
    "failFast",
    "keepStage",
  ],
  uninstall: ["signal", "all", "dependents", "force"],
  find: ["signal", "explicit"],
  recipe: ["signal"],
  runEnvironment: ["signal"],
  config: ["signal"],
};

/** Plain JavaScript has no compiler to catch a misspelt `environment`, which would act on the whole store. */
export function requireKnownOptions(call: keyof typeof NAMES, options: object): void {
  const unknown = Object.keys(options).find((name) => !NAMES[call].includes(name));
  if (unknown !== undefined)
    throw usageError(`${call} has no option "${unknown}".`, didYouMean(unknown, NAMES[call]));
}
