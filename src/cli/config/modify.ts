import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { addToScope, sectionsInFile } from "../../config/add.ts";
import { parseAssignment } from "../../config/assignment.ts";
import { changeRequirement } from "../../config/change-requirement.ts";
import type { Config } from "../../config/config.ts";
import { removeFromScope } from "../../config/remove.ts";
import { sectionNamed, type SectionName } from "../../config/sections.ts";
import { parseSpec } from "../../spec/parse.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import { configOf } from "../parts/config.ts";
import { withConfigLock } from "./lock.ts";
import { scopeOption } from "./options.ts";

export const add = defineCommand({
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
      for (const [sections, origin] of additions)
        addToScope(configOf(context), scope, sections, origin);
    });
  },
});

export const remove = defineCommand({
  summary: "Remove a setting, or an item of a list",
  aliases: ["rm"],
  arguments: "PATH",
  options: scopeOption,
  examples: [
    "tspack config remove config:build_jobs",
    "tspack config remove packages:mpi:require:mpich",
  ],
  async run({ positionals: [path], options }, context) {
    await withConfigLock(context, () => removeFromScope(configOf(context), options.scope, path));
  },
});

export const change = defineCommand({
  summary: "Change a requirement, replacing those that contradict it",
  arguments: "PATH:VALUE",
  options: {
    ...scopeOption,
    "match-spec": { type: "string", value: "SPEC", help: "Change only requirements that match" },
  },
  examples: ["tspack config change packages:hdf5:require:~mpi"],
  async run({ positionals: [path], options: { scope, "match-spec": text } }, context) {
    const match = text === undefined ? undefined : parseSpec(text);
    await withConfigLock(context, () =>
      changeRequirement(configOf(context), path, { scope, match }),
    );
  },
});

function fileToEdit(
  config: Config,
  scopeName: string | undefined,
  section: SectionName | undefined,
): string {
  let scope;
  try {
    scope = config.scopeNamed(scopeName);
  } catch (error) {
    // The scopes cannot be told until this file is mended, so it is the one to open.
    if (error instanceof TspackError && error.source?.line !== undefined) return error.source.file;
    throw error;
  }
  if (section === undefined && scope.kind === "directory") {
    throw usageError("SECTION is missing.", "Name one, as in `tspack config edit packages`.");
  }
  return config.fileOf(scope, section ?? "config");
}

export const edit = defineCommand({
  summary: "Open a section's file in your editor",
  arguments: "[SECTION]",
  options: {
    ...scopeOption,
    "print-file": { type: "boolean", help: "Print the file's path instead" },
  },
  async run({ positionals, options }, context) {
    const config = configOf(context);
    const section = positionals.map(sectionNamed).at(0);
    const file = fileToEdit(config, options.scope, section);
    if (options["print-file"]) return context.terminal.print(file);
    mkdirSync(dirname(file), { recursive: true });
    const { openInEditor } = await import("../editor.ts");
    await openInEditor(context, file);
    // Shows at once what the next command would find wrong.
    config.reload();
    config.get(section ?? "include");
  },
});
