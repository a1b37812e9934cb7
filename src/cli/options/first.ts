import type { Selection } from "../../operations/query/select-installed.ts";
import type { OptionDefinitions, OptionValues } from "../parser/command.ts";

export const firstOption = {
  first: { type: "boolean", help: "Take the first match of a spec that has several" },
} as const satisfies OptionDefinitions;

/** For a command that has `firstOption`. */
export const selectionFrom = ({ first }: OptionValues<typeof firstOption>): Selection => ({
  first,
  alternative: "add --first",
});
