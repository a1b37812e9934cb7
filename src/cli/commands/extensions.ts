import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import { onlySpec } from "../../operations/concretize/parse-request.ts";
import { findExtensions } from "../../operations/query/extensions.ts";
import { nodesAsJson } from "../../operations/query/find.ts";
import { formatSpec, SHORT_FORMAT } from "../../spec/format.ts";
import { countOf } from "../../system/count-of.ts";
import { hashLengthOf, hashOptions } from "../options/hashes.ts";
import { jsonOption } from "../options/json.ts";
import { printNames, printNodes } from "../output/relatives.ts";
import { defineCommand, type CommandContext } from "../parser/command.ts";

async function printExtendable(context: CommandContext, asJson: boolean): Promise<void> {
  const { terminal } = context;
  const repos = await reposOf(context);
  const names = repos.packageNames().filter((name) => repos.extensionFactsOf(name).extendable);
  if (asJson) return terminal.printJson(names);
  if (terminal.outputIsTerminal) terminal.status("Extendable packages:");
  printNames(terminal, names, 4);
}

export default defineCommand({
  summary: "List the add-ons of a package such as python",
  group: "Look around",
  arguments: "[SPEC...]",
  description: "Without a spec, lists the packages that can be extended.",
  options: {
    show: {
      type: "string",
      short: "s",
      choices: ["packages", "installed", "all"],
      help: "Show the recipes, the installed add-ons, or both (the default)",
    },
    ...hashOptions,
    deps: { type: "boolean", short: "d", help: "Show dependencies" },
    paths: { type: "boolean", short: "p", help: "Show prefixes" },
    ...jsonOption,
  },
  examples: ["tspack extensions", "tspack extensions -s installed -p python"],
  async run({ options, positionals }, context) {
    if (positionals.length === 0) return printExtendable(context, options.json);
    const { terminal } = context;
    const spec = onlySpec(context, positionals, "extensions python");
    const { node, possible, installed } = await findExtensions(context, spec);
    const title = node
      ? formatSpec(node, SHORT_FORMAT, { paint: terminal.paint })
      : `${spec} (not installed)`;
    const showsPossible = options.show !== "installed";
    const showsInstalled = options.show !== "packages";
    if (options.json) {
      return terminal.printJson({
        ...(showsPossible && { packages: possible }),
        ...(showsInstalled && { installed: nodesAsJson(installed) }),
      });
    }
    if (showsPossible && possible.length === 0) terminal.status(`${title} has no extensions.`);
    else if (showsPossible) {
      terminal.status(title);
      terminal.status(`${countOf(possible.length, "extension")}:`);
      printNames(terminal, possible);
    }
    if (!showsInstalled) return;
    terminal.status(installed.length === 0 ? "None installed." : `${installed.length} installed:`);
    printNodes(terminal, installed, {
      hashLength: hashLengthOf(options),
      dependencies: options.deps,
      path: options.paths ? (item) => storeOf(context).prefixOf(item.spec) : undefined,
    });
  },
});
