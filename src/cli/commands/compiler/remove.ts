import { removeCompilers } from "../../../operations/configure/compilers.ts";
import { scopeOption } from "../../options/config.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Remove a compiler from the config",
  aliases: ["rm"],
  arguments: "SPEC...",
  options: { ...scopeOption, all: { type: "boolean", short: "a", help: "Remove all that match" } },
  changes: true,
  async run({ positionals, options }, context) {
    await removeCompilers(context, positionals.join(" "), options);
  },
});
