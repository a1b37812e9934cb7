import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../system/package-root.ts";
import { aliasesOf, extensionsOf } from "../added-commands.ts";
import { defineCommand } from "../command.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { jsonOption } from "../json-option.ts";
import { commandTree, listedCommands, namesOf } from "../load-command.ts";
import { printNames } from "../queries/print.ts";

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
    const tree = commands.flatMap(([name, command]) => commandTree([name], command));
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
