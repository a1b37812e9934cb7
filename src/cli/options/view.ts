import type { OptionDefinitions } from "../parser/command.ts";

export const viewOptions = {
  verbose: { type: "boolean", short: "v", help: "Name each package" },
  exclude: {
    type: "list",
    short: "e",
    value: "REGEX",
    help: "Leave out the packages whose names start with a match",
  },
  dependencies: {
    type: "string",
    short: "d",
    choices: ["true", "false", "yes", "no"],
    help: "Whether dependencies count too (true)",
  },
} as const satisfies OptionDefinitions;
