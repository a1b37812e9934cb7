import type { Config } from "../../../config/config.ts";
import type { Scope } from "../../../config/scope.ts";
import { SECTION_NAMES, sectionNamed, type SectionName } from "../../../config/sections.ts";
import { backupOf, outdatedFiles, updateFile } from "../../../config/update.ts";
import { withConfigLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import { scopeOption } from "../../options/config.ts";
import { yesOption } from "../../options/yes.ts";
import { defineCommand } from "../../parser/command.ts";

export const updateOptions = {
  ...scopeOption,
  ...yesOption,
} as const;

export function scopesAndSections(
  config: Config,
  scope: string | undefined,
  [section]: readonly string[],
): [readonly Scope[], readonly SectionName[]] {
  return [
    scope === undefined ? config.scopes : [config.scopeNamed(scope)],
    section === undefined ? SECTION_NAMES : [sectionNamed(section)],
  ];
}

export default defineCommand({
  summary: "Rewrite files that use older forms",
  arguments: "[SECTION]",
  options: updateOptions,
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const config = configOf(context);
    const outdated = outdatedFiles(
      config,
      ...scopesAndSections(config, options.scope, positionals),
    );
    if (outdated.length === 0) return terminal.status("No file needs updating.");
    for (const { file, forms } of outdated) terminal.print([file, ...forms].join("\n  "));
    if (!options.yesToAll && !(await terminal.confirm("Rewrite these files?"))) return 1;
    await withConfigLock(context, () => {
      for (const found of outdated) {
        updateFile(config, found);
        terminal.status(`Updated ${found.file}; the old one is ${backupOf(found.file)}`);
      }
    });
  },
});
