import { renameEnvironment } from "../../../operations/environment/manage.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Rename or move an environment",
  aliases: ["mv"],
  arguments: "FROM TO",
  options: {
    dir: { type: "boolean", short: "d", help: "FROM and TO are folders, not names" },
    force: { type: "boolean", short: "f", help: "Replace the environment TO" },
  },
  async run({ options, positionals: [old, name] }, context) {
    await renameEnvironment(context, old, name, options);
  },
});
