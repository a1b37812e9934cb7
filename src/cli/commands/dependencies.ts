import { onlySpec } from "../../operations/concretize/parse-request.ts";
import {
  installedDependenciesOf,
  possibleDependencyNames,
} from "../../operations/query/relatives.ts";
import { dependencyTypeOption, dependencyTypesOf } from "../options/dependency-types.ts";
import { jsonOption } from "../options/json.ts";
import { printInstalledRelatives, printPossibleRelatives } from "../output/relatives.ts";
import { defineCommand } from "../parser/command.ts";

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
      const { node, relatives: installed } = await installedDependenciesOf(
        context,
        spec,
        types,
        transitive,
      );
      return printInstalledRelatives(terminal, "Dependencies", node, installed, json);
    }
    const names = await possibleDependencyNames(context, spec, {
      types,
      transitive,
      expandVirtuals: !options.noExpandVirtuals,
    });
    printPossibleRelatives(terminal, "Dependencies", names, json);
  },
});
