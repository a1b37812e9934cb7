import { askAllRecipes } from "../../context/repos.ts";
import { providingSpecs } from "../../operations/query/providers.ts";
import { parseSpecArguments } from "../../spec/parse.ts";
import { jsonOption } from "../options/json.ts";
import { printNames } from "../output/relatives.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "List the packages that provide a virtual package",
  group: "Recipes",
  arguments: "[VIRTUAL...]",
  description: "Without an argument, lists the virtual packages.",
  options: jsonOption,
  examples: ["tspack providers blas", "tspack providers mpi@3:"],
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const virtuals = parseSpecArguments([...positionals]);
    const groups = await askAllRecipes(context, (repos) =>
      virtuals.length === 0
        ? [{ title: "Virtual packages", items: repos.virtualNames() }]
        : virtuals.map((virtual) => ({
            title: virtual.toString(),
            items: providingSpecs(repos, virtual),
          })),
    );
    if (options.json) {
      const byVirtual = Object.fromEntries(groups.map(({ title, items }) => [title, items]));
      return terminal.printJson(virtuals.length === 0 ? groups[0].items : byVirtual);
    }
    groups.forEach(({ title, items }, position) => {
      if (position > 0) terminal.print();
      if (!terminal.outputIsTerminal) return printNames(terminal, items);
      terminal.print(terminal.paint("bold", `${title}:`));
      printNames(terminal, items, 4);
    });
  },
});
