import type { OptionDefinitions } from "../parser/command.ts";

export const listOption = {
  "list-name": {
    type: "string",
    short: "l",
    value: "NAME",
    help: "Edit this definition, not the specs",
  },
} as const satisfies OptionDefinitions;

export const keepLockedOption = {
  "no-modify-concrete-specs": { type: "boolean", help: "Leave spack.lock as it is" },
} as const satisfies OptionDefinitions;
