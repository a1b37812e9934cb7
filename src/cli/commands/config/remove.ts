import { removeFromScope } from "../../../config/remove.ts";
import { withConfigLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import { scopeOption } from "../../options/config.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Remove a setting, or an item of a list",
  aliases: ["rm"],
  arguments: "PATH",
  options: scopeOption,
  examples: [
    "tspack config remove config:build_jobs",
    "tspack config remove packages:mpi:require:mpich",
  ],
  async run({ positionals: [path], options }, context) {
    await withConfigLock(context, () => removeFromScope(configOf(context), options.scope, path));
  },
});
