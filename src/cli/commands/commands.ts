import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../system/package-root.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { jsonOption } from "../options/json.ts";
import { printNames } from "../output/relatives.ts";
import { aliasesOf, extensionsOf } from "../parser/added-commands.ts";
import { defineCommand } from "../parser/command.ts";
import { commandTree, listedCommands, namesOf } from "../parser/load-command.ts";

export default defineCommand({
  summary: "List the commands, or print the completion script for a shell",
  group: "Configure",
  options: {
    aliases: { type: "boolean", short: "a", help: "List aliases too" },
    format: {
      type: "string",
      choices: ["names", "subcommands", "bash", "zsh", "fish"],
      help: "What to print",
    },
    ...jsonOption,
    "update-completion": { type: "boolean", help: "Rewrite the scripts", unsupported: "refuse" },
    header: { type: "string", help: "Start with this file", unsupported: "refuse" },
    update: { type: "string", help: "Write to this file", unsupported: "refuse" },
  },
  examples: ["tspack commands --format subcommands", "tspack commands --format fish | source"],
  async run({ options }, context) {
    requireAtMostOne(options, ["format", "json"]);
    const { terminal } = context;
    const { format = "names" } = options;
    if (format !== "names" && format !== "subcommands")
      return terminal.write(
        readFileSync(join(packageRoot, `share/spack/spack-completion.${format}`)),
      );
    const commands = await listedCommands();
    const tree = await commandTree(commands);
    if (options.json) {
      return terminal.printJson(
        tree.map(({ path, command: { summary, options = {} } }) => ({
          name: path.join(" "),
          summary,
          options: Object.keys(options).filter((name) => !options[name].unsupported),
        })),
      );
    }
    if (format === "subcommands") {
      const lines = tree.map(({ path }) => `${"    ".repeat(path.length)}tspack ${path.join(" ")}`);
      return terminal.print(["tspack", ...lines].join("\n"));
    }
    const aliases = options.aliases ? aliasesOf(context).keys() : [];
    printNames(
      terminal,
      [...namesOf(commands), ...extensionsOf(context).keys(), ...aliases].sort(),
    );
  },
});
