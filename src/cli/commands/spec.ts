import { statusWithCaches } from "../../context/build-caches.ts";
import { storeOf } from "../../context/store.ts";
import { solveArguments } from "../../operations/concretize/preview.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { DISPLAY_FORMAT, formatSpec } from "../../spec/format.ts";
import { specToJson } from "../../spec/spec-json.ts";
import { formatTree, statusMark } from "../../spec/tree.ts";
import { usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import { hashLengthOf, hashOptions } from "../options/hashes.ts";
import { costTable } from "../output/cost-table.ts";
import {
  defineCommand,
  type Command,
  type CommandContext,
  type OptionDefinitions,
  type OptionValues,
} from "../parser/command.ts";

const specOptions = {
  ...hashOptions,
  namespaces: { type: "boolean", short: "N", help: "Show which repository each recipe is from" },
  types: { type: "boolean", short: "t", help: "Show the types of dependencies" },
  "install-status": {
    type: "boolean",
    short: "I",
    help: "Mark what is installed [+], in a build cache [b], external [e] or upstream [^] (the default)",
  },
  "no-install-status": { type: "boolean", help: "Leave those marks out" },
  cover: {
    type: "string",
    short: "c",
    choices: ["nodes", "edges", "paths"],
    help: "Show each node, each edge or each path once",
  },
  json: { type: "boolean", short: "j", help: "Print the graph as JSON" },
  yaml: { type: "boolean", short: "y", help: "Print the graph as YAML" },
  format: { type: "string", value: "FORMAT", help: "Print each root with a format string" },
  show: {
    type: "string",
    value: "opt,solutions",
    help: "Print the answer's costs, the answer, or both",
  },
  "non-defaults": { type: "boolean", help: "Highlight non-default values", unsupported: "warn" },
  timers: { type: "boolean", help: "Time the solver's phases", unsupported: "warn" },
  stats: { type: "boolean", help: "Show the solver's statistics", unsupported: "warn" },
  ...concretizerOptions,
} as const satisfies OptionDefinitions;

export type Options = OptionValues<typeof specOptions>;

function partsToShow(list: string, { terminal }: CommandContext): string[] {
  const parts = list
    .split(",")
    .flatMap((part) => (part === "all" ? ["opt", "solutions"] : part.trim()));
  for (const part of parts) {
    if (part === "asp" || part === "output")
      terminal.warn(`tspack has no logic program to show for --show=${part}.`);
    else if (part !== "opt" && part !== "solutions")
      throw usageError(`--show cannot be "${part}".`, "Use opt, solutions or all.");
  }
  return parts;
}

async function printGraphs(
  roots: readonly ConcreteSpec[],
  options: Options,
  context: CommandContext,
): Promise<void> {
  const { terminal } = context;
  const { paint } = terminal;
  if (options.json) {
    for (const root of roots) terminal.print(JSON.stringify(specToJson(root)));
  } else if (options.yaml) {
    const { stringifyYaml } = await import("../../config/yaml/render.ts");
    terminal.write(roots.map((root) => stringifyYaml(specToJson(root))).join("---\n"));
  } else if (options.format !== undefined) {
    const prefixOf = (node: ConcreteSpec): string => storeOf(context).prefixOf(node);
    for (const root of roots) terminal.print(formatSpec(root, options.format, { prefixOf, paint }));
  } else {
    const statusOf = await statusWithCaches(context);
    const tree = formatTree(roots, {
      format: options.namespaces ? `{namespace}.${DISPLAY_FORMAT}` : DISPLAY_FORMAT,
      hashLength: hashLengthOf(options),
      showTypes: options.types,
      cover: options.cover,
      status: options.noInstallStatus ? undefined : (node) => statusMark(statusOf(node), paint),
      paint,
    });
    terminal.print(tree);
  }
}

/** `spec` and `solve` differ only in what they show unasked. */
export function specCommand(
  description: Pick<Command, "summary" | "examples">,
  shownByDefault: string,
): Command {
  return defineCommand({
    ...description,
    group: "Build and install",
    arguments: "[SPEC...]",
    description: "Without a spec, it shows the active environment as `concretize` would leave it.",
    options: specOptions,
    async run({ options, positionals }, context) {
      requireAtMostOne(options, ["json", "yaml", "format"]);
      const isForProgram = options.json || options.yaml || Boolean(options.format);
      const shown = partsToShow(
        options.show ?? (isForProgram ? "solutions" : shownByDefault),
        context,
      );
      const { roots, costs } = await solveArguments(context, positionals, options);
      for (const vector of shown.includes("opt") ? costs : []) {
        // Beside a graph meant for a program, the table must not spoil it.
        const table = `${costTable(vector).join("\n")}\n\n`;
        if (isForProgram) context.terminal.writeMessage(table);
        else context.terminal.write(table);
      }
      if (shown.includes("solutions") || isForProgram) await printGraphs(roots, options, context);
    },
  });
}

export default specCommand(
  {
    summary: "Show what would be installed for a spec",
    examples: ["tspack spec -l hdf5+fortran ^mpich", "tspack spec --json zlib > zlib.json"],
  },
  "solutions",
);
