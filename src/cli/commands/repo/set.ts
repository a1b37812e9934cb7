import { withConfigLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import {
  changeEntry,
  pinIn,
  requireGit,
  sourceNamed,
} from "../../../operations/configure/update-repository.ts";
import { usageError } from "../../../system/errors.ts";
import { scopeOption } from "../../options/config.ts";
import { pathOption, revisionOptions } from "../../options/repo.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Change the settings of a git repository",
  arguments: "NAME",
  options: {
    destination: { type: "string", value: "FOLDER", help: "Where its clone lies" },
    path: pathOption,
    ...revisionOptions,
    ...scopeOption,
  },
  changes: true,
  async run({ positionals: [name], options }, context) {
    const config = configOf(context);
    requireGit(sourceNamed(config, name));
    const pin = pinIn(options);
    const destination = options.destination && config.expandPath(options.destination);
    const paths = options.path.length > 0 ? options.path : undefined;
    if (!destination && !paths && !pin)
      throw usageError(
        "Nothing to set.",
        "Give --destination, --path, --branch, --tag or --commit.",
      );
    await withConfigLock(context, () =>
      changeEntry(config, name, options.scope, { destination, paths, ...pin }),
    );
    context.terminal.status(`Updated repo '${name}'.`);
    if (pin) context.terminal.note(`Run \`tspack repo update ${name}\` to check that out.`);
  },
});
