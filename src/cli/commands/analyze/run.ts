import { isMonitored } from "../../../operations/monitor/monitored.ts";
import { analyzeAndReport } from "../../../operations/monitor/report-analyses.ts";
import {
  analyzePackages,
  chooseAnalyzers,
  packagesFor,
  type Outcome,
} from "../../../operations/query/analyze.ts";
import type { ConcreteSpec } from "../../../spec/concrete-spec.ts";
import { labelOf } from "../../../spec/format.ts";
import { TspackError } from "../../../system/errors.ts";
import type { Paint } from "../../../system/paint.ts";
import { jsonOption } from "../../options/json.ts";
import { monitorOptions } from "../../options/monitor.ts";
import { defineCommand } from "../../parser/command.ts";

function describe(outcome: Outcome, paint: Paint): string {
  if (outcome.status === "failed") return paint("red", "failed");
  if (outcome.status === "empty") return paint("dim", "nothing to report");
  const note = outcome.status === "kept" ? paint("dim", " (kept; --overwrite replaces it)") : "";
  return outcome.resultPath + note;
}

export default defineCommand({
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
  changes: true,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const analyzers = chooseAnalyzers(context, options.analyzers);
    const width = Math.max(...analyzers.map(({ name }) => name.length));
    const nodes = await packagesFor(context, positionals, options.all);
    if (nodes.length === 0) terminal.note("No installed package to analyze.");
    const rows: object[] = [];
    function onOutcome(node: ConcreteSpec, analyzer: string, outcome: Outcome): void {
      rows.push({ name: node.name, version: node.version, hash: node.hash, analyzer, ...outcome });
      if (options.json) return;
      if (analyzer === analyzers[0].name) terminal.status(labelOf(node));
      terminal.print(`  ${analyzer.padEnd(width)}  ${describe(outcome, terminal.paint)}`);
    }
    const settings = { ...options, analyzers, onOutcome };
    const failures = isMonitored(options)
      ? await analyzeAndReport(context, nodes, settings, options)
      : await analyzePackages(context, nodes, settings);
    if (options.json) terminal.printJson(rows);
    if (failures.length > 0) throw new TspackError("ANALYZER_FAILED", failures.join("\n"));
  },
});
