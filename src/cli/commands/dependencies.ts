import { possibleDependencies } from "../../repo/possible-relatives.ts";
import { hasAnyType } from "../../spec/dependency-type.ts";
import { detectHost } from "../../spec/host.ts";
import { defineCommand } from "../command.ts";
import { jsonOption } from "../json-option.ts";
import { reposOf } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { dependencyTypeOption, dependencyTypesOf } from "../queries/options.ts";
import { printInstalledRelatives, printPossibleRelatives } from "../queries/print.ts";
import { recipeNameOf } from "../queries/recipes.ts";
import { selectInstalled } from "../select-installed.ts";
import { onlySpec } from "../spec-arguments.ts";

export default defineCommand({
  summary: "List what a package can depend on, or what an installed one does",
  group: "Look around",
  arguments: "SPEC...",
  description: "Without -i only the name counts: the list covers every version and variant.",
  options: {
    installed: { type: "boolean", short: "i", help: "Ask about an installed package" },
    transitive: { type: "boolean", short: "t", help: "Go all the way down" },
    ...dependencyTypeOption,
    "no-expand-virtuals": {
      type: "boolean",
      short: "V",
      help: "List a virtual package itself, not its providers",
    },
    ...jsonOption,
  },
  examples: ["tspack dependencies -V hdf5", "tspack dependencies -it --deptype link,run glog"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const { transitive, json } = options;
    const spec = onlySpec(context, positionals, "dependencies zlib");
    const types = dependencyTypesOf(options);
    if (options.installed) {
      const node = await selectInstalled(context, spec);
      const below = transitive
        ? node.traverse({ types, root: false })
        : node.edges.filter((edge) => hasAnyType(edge, types)).map((edge) => edge.spec);
      const installed = [...new Set(below)].filter((each) => storeOf(context).isInstalled(each));
      return printInstalledRelatives(terminal, "Dependencies", node, installed, json);
    }
    const repos = await reposOf(context);
    const name = await recipeNameOf(context, spec);
    const roots = repos.has(name) ? [name] : repos.providersOf(name);
    const graph = possibleDependencies(repos, roots, {
      types,
      transitive,
      expandVirtuals: !options["no-expand-virtuals"],
      host: detectHost(),
    });
    const names = new Set([...roots, ...[...graph.values()].flat().map((edge) => edge.name)]);
    names.delete(name);
    printPossibleRelatives(terminal, "Dependencies", [...names].sort(), json);
  },
});
