import { existsSync } from "node:fs";
import type { Config } from "../../config/config.ts";
import type { Scope } from "../../config/scope.ts";
import { SECTION_NAMES, sectionNamed, type SectionName } from "../../config/sections.ts";
import { backupOf, filesOf, outdatedFiles, revertFile, updateFile } from "../../config/update.ts";
import { defineCommand } from "../command.ts";
import { configOf } from "../parts/config.ts";
import { yesOption } from "../yes-option.ts";
import { withConfigLock } from "./lock.ts";
import { scopeOption } from "./options.ts";

const options = {
  ...scopeOption,
  ...yesOption,
} as const;

function selection(
  config: Config,
  scope: string | undefined,
  [section]: readonly string[],
): [readonly Scope[], readonly SectionName[]] {
  return [
    scope === undefined ? config.scopes : [config.scopeNamed(scope)],
    section === undefined ? SECTION_NAMES : [sectionNamed(section)],
  ];
}

export const update = defineCommand({
  summary: "Rewrite files that use older forms",
  arguments: "[SECTION]",
  options,
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const config = configOf(context);
    const outdated = outdatedFiles(config, ...selection(config, options.scope, positionals));
    if (outdated.length === 0) return terminal.status("No file needs updating.");
    for (const { file, forms } of outdated) terminal.print([file, ...forms].join("\n  "));
    if (!options["yes-to-all"] && !(await terminal.confirm("Rewrite these files?"))) return 1;
    await withConfigLock(context, () => {
      for (const found of outdated) {
        updateFile(config, found);
        terminal.status(`Updated ${found.file}; the old one is ${backupOf(found.file)}`);
      }
    });
  },
});

export const revert = defineCommand({
  summary: "Put back the files that `config update` replaced",
  arguments: "[SECTION]",
  options,
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const config = configOf(context);
    const all = filesOf(config, ...selection(config, options.scope, positionals));
    const files = all.map(({ file }) => file).filter((file) => existsSync(backupOf(file)));
    if (files.length === 0) return terminal.status("There is no backup to put back.");
    const question = `Replace ${files.join(", ")}, with any later changes?`;
    if (!options["yes-to-all"] && !(await terminal.confirm(question))) return 1;
    await withConfigLock(context, () => {
      for (const file of files) {
        revertFile(file);
        terminal.status(`Restored ${file}`);
      }
    });
  },
});
