import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import { onlySpec } from "../../operations/concretize/parse-request.ts";
import { recipeNameOf } from "../../operations/query/recipes.ts";
import { dependentsAmong } from "../../operations/query/relatives.ts";
import { selectInstalled } from "../../operations/query/select-installed.ts";
import { possibleDependents } from "../../repo/possible-relatives.ts";
import { jsonOption } from "../options/json.ts";
import { printInstalledRelatives, printPossibleRelatives } from "../output/relatives.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "List what can depend on a package, or what depends on an installed one",
  group: "Look around",
  arguments: "SPEC...",
  description: "Without -i only the name counts, and the virtual packages that it provides.",
  options: {
    installed: { type: "boolean", short: "i", help: "Ask about an installed package" },
    transitive: { type: "boolean", short: "t", help: "Go all the way up" },
    ...jsonOption,
  },
  examples: ["tspack dependents mpi", "tspack dependents -it openssl@3.0"],
  async run({ options: { installed, transitive, json }, positionals }, context) {
    const { terminal } = context;
    const spec = onlySpec(context, positionals, "dependents zlib");
    if (installed) {
      const node = await selectInstalled(context, spec);
      const all = storeOf(context)
        .records()
        .map((record) => record.spec);
      const above = dependentsAmong(all, node, transitive);
      return printInstalledRelatives(terminal, "Dependents", node, above, json);
    }
    const name = await recipeNameOf(context, spec);
    const names = possibleDependents(await reposOf(context), name, transitive);
    printPossibleRelatives(terminal, "Dependents", names, json);
  },
});
