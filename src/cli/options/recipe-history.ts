import type { OptionDefinitions } from "../parser/command.ts";
import { jsonOption } from "./json.ts";

export const historyOptions = {
  repo: {
    type: "string",
    short: "r",
    value: "NAMESPACE",
    help: "Ask about this repository, not builtin or else the first",
  },
  ...jsonOption,
} as const satisfies OptionDefinitions;

export const REVISION_RANGE = {
  arguments: "[FROM] [TO]",
  description: "FROM is HEAD^ and TO is HEAD unless given. BRANCH... is where HEAD left BRANCH.",
};
