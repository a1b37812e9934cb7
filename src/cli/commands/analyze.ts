import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { usageError } from "../../system/errors.ts";
import { activePlaceOf } from "../active-environment.ts";
import { defineCommand, defineGroup } from "../command.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { isMonitored, monitorOptions } from "../monitor/options.ts";
import { namedInstallations } from "../named-installations.ts";
import { configOf } from "../parts/config.ts";
import { queryInstalled } from "../select-installed.ts";

const listAnalyzers = defineCommand({
  summary: "List the built-in analyzers and those of analyzers.yaml",
  aliases: ["list"],
  options: jsonOption,
  async run({ options }, context) {
    const { terminal } = context;
    const { analyzersOf } = await import("../../analyze/analyzers.ts");
    const rows = analyzersOf(configOf(context)).map(({ name, description }) => ({
      name,
      description,
    }));
    if (options.json) return terminal.printJson(rows);
    const width = Math.max(...rows.map(({ name }) => name.length));
    for (const { name, description } of rows)
      terminal.print(`${name.padEnd(width)}  ${description}`);
  },
});

async function packagesFor(
  context: Context,
  words: readonly string[],
  all: boolean,
): Promise<ConcreteSpec[]> {
  if (words.length === 0) {
    if (!all && !activePlaceOf(context))
      throw usageError("SPEC is missing.", "Name an installed package, or add --all.");
    const records = await queryInstalled(context, undefined);
    return records.map(({ spec }) => spec).filter(({ external }) => !external);
  }
  return namedInstallations(context, words, { all, alternative: "add --all" });
}

const run = defineCommand({
  summary: "Run analyzers on installed packages",
  description: "In an environment and without a spec, it analyzes all that is installed of it.",
  arguments: "[SPEC...]",
  options: {
    analyzers: { type: "list", short: "a", value: "NAME", help: "Run this one in place of all" },
    path: { type: "string", short: "p", value: "DIR", help: "Save the results below this folder" },
    overwrite: { type: "boolean", help: "Replace results that are there" },
    all: { type: "boolean", help: "Analyze every match, or without a spec every package" },
    ...jsonOption,
    ...monitorOptions,
  },
  examples: ["tspack analyze run glog", "tspack analyze --monitor run -a symbols glog"],
  async run({ options, positionals }, context) {
    const { analyzePackages, chooseAnalyzers } = await import("../analyze/analyze-packages.ts");
    const settings = { ...options, analyzers: chooseAnalyzers(context, options.analyzers) };
    const nodes = await packagesFor(context, positionals, options.all);
    if (nodes.length === 0) context.terminal.note("No installed package to analyze.");
    if (!isMonitored(options)) return analyzePackages(context, nodes, settings);
    const { analyzeAndReport } = await import("../monitor/report-analyses.ts");
    await analyzeAndReport(context, nodes, settings, options);
  },
});

export default defineGroup({
  summary: "Extract facts from installed packages: files, build settings, symbols, ABI",
  group: "Administer",
  options: monitorOptions,
  subcommands: { "list-analyzers": listAnalyzers, run },
});
