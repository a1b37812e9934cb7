import { reposOf } from "../../context/repos.ts";
import { queryInstalled } from "../../operations/query/select-installed.ts";
import { countOf } from "../../system/count-of.ts";
import { usageError } from "../../system/errors.ts";
import { jsonOption } from "../options/json.ts";
import { printNames } from "../output/relatives.ts";
import { defineCommand } from "../parser/command.ts";

const INDENT = 4;

export default defineCommand({
  summary: "List the tags of recipes, or the packages that have a tag",
  group: "Look around",
  arguments: "[TAG...]",
  options: {
    installed: { type: "boolean", short: "i", help: "Count only installed packages" },
    all: { type: "boolean", short: "a", help: "List the packages of every tag" },
    ...jsonOption,
  },
  examples: ["tspack tags", "tspack tags -i build-tools"],
  async run({ options, positionals }, context) {
    if (options.all && positionals.length > 0)
      throw usageError("--all and a tag do not go together.", "Leave one out.");
    const { terminal } = context;
    const repos = await reposOf(context);
    const records = options.installed ? await queryInstalled(context, undefined) : undefined;
    const installed = records && new Set(records.map(({ name }) => name));
    if (installed?.size === 0 && !options.json) return terminal.status("No installed packages");
    const packagesOf = (tag: string): string[] =>
      repos.packagesTagged(tag).filter((name) => installed?.has(name) ?? true);
    const tags =
      positionals.length > 0
        ? [...new Set(positionals)].sort()
        : repos.tagNames().filter((tag) => packagesOf(tag).length > 0);

    if (positionals.length === 0 && !options.all) {
      if (options.json) return terminal.printJson(tags);
      const noun = `${installed ? "installed" : "available"} package tag`;
      if (terminal.outputIsTerminal) terminal.print(`${countOf(tags.length, noun)}:`);
      return printNames(terminal, tags.length > 0 ? tags : ["None"], INDENT);
    }
    const groups = tags.map((tag) => [tag, packagesOf(tag)] as const);
    if (options.json) return terminal.printJson(Object.fromEntries(groups));
    for (const [tag, names] of groups) {
      // Without a heading, the names can go straight to another command.
      if (terminal.outputIsTerminal || options.all)
        terminal.print(terminal.paint("bold", `${tag}:`));
      const none = installed ? "No installed packages" : "None";
      printNames(terminal, names.length > 0 ? names : [none], INDENT);
      terminal.print();
    }
  },
});
