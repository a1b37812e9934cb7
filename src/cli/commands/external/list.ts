import { reposOf } from "../../../context/repos.ts";
import { DETECTABLE_TAG } from "../../../operations/configure/externals.ts";
import { jsonOption } from "../../options/json.ts";
import { formatColumns } from "../../output/columns.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the packages that can be detected",
  aliases: ["ls"],
  options: jsonOption,
  async run({ options }, context) {
    const { terminal } = context;
    const repos = await reposOf(context);
    const byNamespace = new Map(
      repos.repositories.map(({ namespace }) => [namespace, [] as string[]]),
    );
    for (const name of repos.packagesTagged(DETECTABLE_TAG))
      byNamespace.get(repos.recipeFile(name)?.repository.namespace ?? "")?.push(name);
    const groups = [...byNamespace].filter(([, own]) => own.length > 0);
    if (options.json) return terminal.printJson(Object.fromEntries(groups));
    terminal.status("Detectable packages per repository");
    for (const [namespace, own] of groups) {
      const lines = terminal.outputIsTerminal ? formatColumns(own, terminal.columns - 4) : own;
      terminal.print([`Repository: ${namespace}`, ...lines].join("\n    "));
    }
  },
});
