import { bootstrapRoot } from "../../../config/locations.ts";
import { withConfigLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import { scopeOption } from "../../options/config.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Show or set the folder that `now` installs below",
  arguments: "[PATH]",
  options: { ...scopeOption, ...jsonOption },
  async run({ positionals: [path], options }, context) {
    const config = configOf(context);
    if (path) {
      await withConfigLock(context, () =>
        config.edit("bootstrap", options.scope, (bootstrap) =>
          bootstrap.set(["root"], config.expandPath(path)),
        ),
      );
    }
    if (options.json) context.terminal.printJson(bootstrapRoot(config));
    else context.terminal.print(bootstrapRoot(config));
  },
});
