import type { OptionDefinitions } from "./command.ts";

export const yesOption = {
  "yes-to-all": { type: "boolean", short: "y", help: "Do not ask" },
} as const satisfies OptionDefinitions;
