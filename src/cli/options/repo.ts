import type { OptionDefinitions } from "../parser/command.ts";

export const pathOption = {
  type: "list",
  help: "A repository's folder inside the git checkout; may be repeated",
} as const;

export const revisionOptions = {
  branch: { type: "string", short: "b", help: "Follow this branch" },
  tag: { type: "string", short: "t", help: "Stay at this tag" },
  commit: { type: "string", short: "c", help: "Stay at this commit" },
} as const satisfies OptionDefinitions;
