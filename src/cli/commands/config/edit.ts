import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { sectionNamed } from "../../../config/sections.ts";
import { configOf } from "../../../context/config.ts";
import { fileToEdit } from "../../../operations/query/config.ts";
import { openInEditor } from "../../editor.ts";
import { scopeOption } from "../../options/config.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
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
    if (options.printFile) return context.terminal.print(file);
    mkdirSync(dirname(file), { recursive: true });
    await openInEditor(context, file);
    // Shows at once what the next command would find wrong.
    config.reload();
    config.get(section ?? "include");
  },
});
