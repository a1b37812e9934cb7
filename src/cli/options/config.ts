import type { OptionDefinitions } from "../parser/command.ts";

export const scopeOption = {
  scope: { type: "string", value: "SCOPE", help: "Use this config scope (see `config scopes`)" },
} as const satisfies OptionDefinitions;

export const detectionJobsOption = {
  jobs: {
    type: "integer",
    minimum: 1,
    short: "j",
    help: "Search this many at once",
    unsupported: "warn",
  },
} as const satisfies OptionDefinitions;
