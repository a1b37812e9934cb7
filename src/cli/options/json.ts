import type { OptionDefinitions } from "../parser/command.ts";

/** Every query has it. */
export const jsonOption = {
  json: { type: "boolean", help: "Print the answer as JSON" },
} as const satisfies OptionDefinitions;
