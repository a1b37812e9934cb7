import { configOf } from "../../../context/config.ts";
import { createRepository } from "../../../repo/create-repository.ts";
import { formatCommand } from "../../../system/process.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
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
