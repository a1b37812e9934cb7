import { resolve } from "node:path";
import { addToScope, sectionsInFile } from "../../../config/add.ts";
import { parseAssignment } from "../../../config/assignment.ts";
import { reportUnsupportedKeys } from "../../../config/unsupported-keys.ts";
import { withConfigLock } from "../../../context/config-lock.ts";
import { configOf } from "../../../context/config.ts";
import { usageError } from "../../../system/errors.ts";
import { scopeOption } from "../../options/config.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Add a setting, or all those in a file",
  arguments: "[PATH:VALUE]",
  options: {
    ...scopeOption,
    file: { type: "string", short: "f", help: "Add the settings in this file" },
  },
  examples: [
    "tspack config add config:build_jobs:8",
    "tspack config add 'packages:mpi:require:[mpich]'",
  ],
  changes: true,
  async run({ positionals, options: { scope, file } }, context) {
    if (file === undefined && positionals.length === 0) {
      throw usageError(
        "There is nothing to add.",
        "Give a setting, such as config:build_jobs:8, or a file with -f.",
      );
    }
    const files = file === undefined ? [] : [resolve(context.workingDirectory, file)];
    const additions = [
      ...files.map((path) => [sectionsInFile(path), path] as const),
      ...positionals.map((text) => [parseAssignment(text), "command line"] as const),
    ];
    await withConfigLock(context, () => {
      for (const [sections, origin] of additions) {
        addToScope(configOf(context), scope, sections, origin);
        reportUnsupportedKeys(sections, context.reporter.warn);
      }
    });
  },
});
