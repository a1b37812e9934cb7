import { createRepository } from "../../repo/create-repository.ts";
import { formatCommand } from "../../system/process.ts";
import { defineCommand, defineGroup } from "../command.ts";
import { configOf } from "../parts/config.ts";
import { add } from "../repo/add.ts";
import { list } from "../repo/list.ts";
import { remove } from "../repo/remove.ts";
import { types } from "../repo/types.ts";
import { set, update } from "../repo/update.ts";

const create = defineCommand({
  summary: "Make an empty repository",
  arguments: "DIRECTORY NAMESPACE",
  options: {
    subdirectory: {
      type: "string",
      short: "d",
      value: "NAME",
      help: "The folder for recipes (packages)",
    },
  },
  run({ positionals: [directory, namespace], options }, context) {
    const root = createRepository(
      configOf(context).expandPath(directory),
      namespace,
      options.subdirectory,
    );
    context.terminal.status(`Created repo with namespace '${namespace}'. To use it, run:`);
    context.terminal.print(`  ${formatCommand("tspack", ["repo", "add", root])}`);
  },
});

export default defineGroup({
  summary: "Manage the repositories that recipes come from",
  group: "Recipes",
  defaultSubcommand: "list",
  subcommands: { create, add, remove, list, update, set, types },
});
