import { existsSync } from "node:fs";
import { backupOf, filesOf, revertFile } from "../../../config/update.ts";
import { withConfigLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import { defineCommand } from "../../parser/command.ts";
import { scopesAndSections, updateOptions } from "./update.ts";

export default defineCommand({
  summary: "Put back the files that `config update` replaced",
  arguments: "[SECTION]",
  options: updateOptions,
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const config = configOf(context);
    const all = filesOf(config, ...scopesAndSections(config, options.scope, positionals));
    const files = all.map(({ file }) => file).filter((file) => existsSync(backupOf(file)));
    if (files.length === 0) return terminal.status("There is no backup to put back.");
    const question = `Replace ${files.join(", ")}, with any later changes?`;
    if (!options.yesToAll && !(await terminal.confirm(question))) return 1;
    await withConfigLock(context, () => {
      for (const file of files) {
        revertFile(file);
        terminal.status(`Restored ${file}`);
      }
    });
  },
});
