import { withConfigLock } from "../../../context/config-lock.ts";
import { changeMirror } from "../../../operations/configure/mirrors.ts";
import { changeOptions } from "../../options/mirror.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Change where a mirror is",
  arguments: "NAME URL",
  options: changeOptions,
  changes: true,
  run: ({ positionals: [name, url], options }, context) =>
    withConfigLock(context, () => changeMirror(context, name, url, options)),
});
