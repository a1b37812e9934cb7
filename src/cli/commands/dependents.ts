import { possibleDependents } from "../../repo/possible-relatives.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { defineCommand } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { printInstalledRelatives, printPossibleRelatives } from "../queries/print.ts";
import { recipeNameOf } from "../queries/recipes.ts";
import { selectInstalled } from "../select-installed.ts";
import { onlySpec } from "../spec-arguments.ts";

/** Those of `nodes` that have an edge to `target`, or with `transitive` any path. */
function dependentsAmong(
  nodes: readonly ConcreteSpec[],
  target: ConcreteSpec,
  transitive: boolean,
): ConcreteSpec[] {
  const found = new Set<string>();
  for (const { hash, edges } of traverseNodes(nodes, { order: "post" })) {
    if (edges.some(({ spec }) => spec.hash === target.hash || (transitive && found.has(spec.hash))))
      found.add(hash);
  }
  return nodes.filter(({ hash }) => found.has(hash));
}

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
