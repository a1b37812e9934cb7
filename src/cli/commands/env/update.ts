import { dirname, join } from "node:path";
import { manifestScope } from "../../../config/scope.ts";
import { backupOf, outdatedFiles, updateFile } from "../../../config/update.ts";
import {
  activeLocationOf,
  contextIn,
  environmentNamed,
} from "../../../context/active-environment.ts";
import { withManifestLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import { MANIFEST_NAME } from "../../../environment/location.ts";
import { usageError } from "../../../system/errors.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand, type CommandContext } from "../../parser/command.ts";

export function manifestNamed(
  context: CommandContext,
  name: string | undefined,
): { name: string; file: string } {
  const location = name === undefined ? activeLocationOf(context) : environmentNamed(context, name);
  if (!location) throw usageError("ENV is missing.", "Name an environment, or activate one.");
  return { name: location.name, file: join(location.directory, MANIFEST_NAME) };
}

export default defineCommand({
  summary: "Rewrite a manifest that uses older forms",
  arguments: "[ENV]",
  options: yesOption,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { name, file } = manifestNamed(context, positionals.at(0));
    // Outside the environment, since its includes need not exist for this.
    const config = configOf(contextIn(context, undefined));
    const [outdated] = outdatedFiles(config, [manifestScope(`env:${name}`, file)], ["config"]);
    if (!outdated) return terminal.status(`No update needed for the environment "${name}"`);
    terminal.print([file, ...outdated.forms].join("\n  "));
    if (!options.yesToAll && !(await terminal.confirm("Rewrite this file?"))) return 1;
    await withManifestLock(context, dirname(file), () => updateFile(config, outdated));
    terminal.status(
      `Environment "${name}" has been updated. The old manifest is ${backupOf(file)}`,
    );
  },
});
