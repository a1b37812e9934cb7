import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import type { OptionDefinitions, OptionValues } from "../parser/command.ts";

export const cleanlinessOptions = {
  clean: { type: "boolean", help: "Shield the build from variables such as CPATH (the default)" },
  dirty: { type: "boolean", help: "Let the build see all of your variables" },
} as const satisfies OptionDefinitions;

/** Undefined leaves the choice to config:dirty. */
export function dirtyChoice(options: OptionValues<typeof cleanlinessOptions>): boolean | undefined {
  requireAtMostOne(options, ["clean", "dirty"]);
  return options.dirty || (options.clean ? false : undefined);
}

export const noChecksumOption = {
  "no-checksum": { type: "boolean", short: "n", help: "Accept sources whatever their checksum" },
} as const satisfies OptionDefinitions;

export const schedulingOptions = {
  jobs: {
    type: "integer",
    minimum: 1,
    short: "j",
    value: "N",
    help: "Run N jobs at once, over all builds",
  },
  "concurrent-packages": {
    type: "integer",
    short: "p",
    value: "N",
    help: "Build at most N packages at once",
  },
  "fail-fast": { type: "boolean", help: "Stop every build at the first failure" },
  verbose: { type: "boolean", short: "v", help: "Show what the builds print" },
  "show-log-on-error": { type: "boolean", help: "Show the whole log of a failed build" },
} as const satisfies OptionDefinitions;
