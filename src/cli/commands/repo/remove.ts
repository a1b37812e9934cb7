import { removeRepository } from "../../../operations/configure/remove-repository.ts";
import { scopeOption } from "../../options/config.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Stop using a repository, leaving its files",
  aliases: ["rm"],
  arguments: "NAME_OR_PATH",
  options: {
    scope: {
      ...scopeOption.scope,
      help: "The config scope to change (by default, the highest that has it)",
    },
    "all-scopes": { type: "boolean", help: "Remove it from every scope" },
  },
  changes: true,
  async run({ positionals: [wanted], options }, context) {
    await removeRepository(context, wanted, options);
  },
});
