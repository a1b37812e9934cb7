import { withConfigLock } from "../../../context/config-lock.ts";
import { roleSettings } from "../../../operations/configure/mirror-settings.ts";
import { changeMirror } from "../../../operations/configure/mirrors.ts";
import { changeOptions, roleOptions } from "../../options/mirror.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Change a mirror's settings",
  arguments: "NAME",
  options: {
    url: { type: "string", value: "URL", help: "Its new URL or folder" },
    ...roleOptions,
    "no-autopush": { type: "boolean", help: "Stop pushing packages to it as they are built" },
    ...changeOptions,
  },
  changes: true,
  run: ({ positionals: [name], options }, context) =>
    withConfigLock(context, () =>
      changeMirror(context, name, options.url, options, roleSettings(options)),
    ),
});
