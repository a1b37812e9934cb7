import type { OptionDefinitions } from "../parser/command.ts";

export const yesOption = {
  "yes-to-all": { type: "boolean", short: "y", help: "Do not ask" },
} as const satisfies OptionDefinitions;
