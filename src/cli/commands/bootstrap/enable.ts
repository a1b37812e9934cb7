import { withConfigLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import { scopeOption } from "../../options/config.ts";
import { defineCommand, type Command } from "../../parser/command.ts";

export const switching = (summary: string, isEnabled: boolean): Command =>
  defineCommand({
    summary,
    arguments: "[SOURCE]",
    options: scopeOption,
    changes: true,
    async run({ options, positionals: [source] }, context) {
      if (source !== undefined)
        return context.terminal.warn(`tspack does not use Spack's bootstrapping source ${source}.`);
      await withConfigLock(context, () =>
        configOf(context).edit("bootstrap", options.scope, (bootstrap) =>
          bootstrap.set(["enable"], isEnabled),
        ),
      );
    },
  });

export default switching("Allow `now`", true);
