import { removeMirror } from "../../../operations/configure/mirrors.ts";
import { scopeOption } from "../../options/config.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Stop using a mirror, leaving its files",
  aliases: ["rm"],
  arguments: "NAME",
  options: {
    ...scopeOption,
    "all-scopes": { type: "boolean", help: "Remove it from every scope, not just the highest" },
  },
  changes: true,
  async run({ positionals: [name], options }, context) {
    await removeMirror(context, name, options);
  },
});
