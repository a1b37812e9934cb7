import type { OptionDefinitions, OptionValues } from "../parser/command.ts";

export const hashOptions = {
  long: { type: "boolean", short: "l", help: "Show short hashes" },
  "very-long": { type: "boolean", short: "L", help: "Show whole hashes" },
} as const satisfies OptionDefinitions;

/** How many characters of a hash to show. */
export const hashLengthOf = (given: OptionValues<typeof hashOptions>): number =>
  given.veryLong ? 32 : given.long ? 7 : 0;
