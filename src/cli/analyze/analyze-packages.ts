import { resolve } from "node:path";
import type { Analyzer } from "../../analyze/analyzer.ts";
import { ALL, analyzersOf } from "../../analyze/analyzers.ts";
import { runAnalyzer, type Analysis, type AnalysisRequest } from "../../analyze/run-analyzer.ts";
import { findOnPath } from "../../repo/detection/search-paths.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import type { Context } from "../context.ts";
import { untilInterrupted } from "../interruption.ts";
import { configOf } from "../parts/config.ts";
import { hooksOf } from "../parts/hooks.ts";
import { storeOf } from "../parts/store.ts";

export interface AnalyzeSettings {
  readonly analyzers: readonly Analyzer[];
  readonly path: string | undefined;
  readonly overwrite: boolean;
  readonly json: boolean;
  /** Hears of each folder of results, also of one from an earlier run. */
  readonly onResult?: (node: ConcreteSpec, analyzer: string, folder: string) => Promise<void>;
}

type Outcome = Analysis | { readonly status: "failed"; readonly error: string };

/** Of all analyzers, one that lacks its program is passed over. One that was named is an error. */
export function chooseAnalyzers(context: Context, lists: readonly string[]): Analyzer[] {
  const all = analyzersOf(configOf(context));
  const known = all.map(({ name }) => name);
  const names = lists.flatMap((list) => list.split(","));
  for (const name of names.filter((one) => one !== ALL && !known.includes(one))) {
    const hint = didYouMean(name, known) ?? "`tspack analyze list-analyzers` lists them.";
    throw usageError(`There is no analyzer "${name}".`, hint);
  }
  return all.filter(({ name, requires }) => {
    if (names.length > 0 && !names.includes(ALL) && !names.includes(name)) return false;
    if (!requires || findOnPath(requires, context.variables)) return true;
    const message = `The ${name} analyzer needs ${requires}, which is not in PATH.`;
    if (!names.includes(name)) return context.terminal.warn(`${message} It is left out.`);
    throw new TspackError("MISSING_TOOL", message, {
      hint: "`tspack bootstrap status` says how to get it.",
    });
  });
}

function rootOf(context: Context, path: string | undefined): string {
  if (path) return resolve(context.workingDirectory, path);
  const config = configOf(context);
  return (
    config.pathAt(["config", "analyzers_dir"]) ?? config.expandPath("$user_cache_path/analyzers")
  );
}

async function outcomeOf(analyzer: Analyzer, request: AnalysisRequest): Promise<Outcome> {
  try {
    return await runAnalyzer(analyzer, request);
  } catch (error) {
    request.signal.throwIfAborted();
    return { status: "failed", error: messageOf(error) };
  }
}

function describe({ terminal: { paint } }: Context, outcome: Outcome): string {
  if (outcome.status === "failed") return paint("red", "failed");
  if (outcome.status === "empty") return paint("dim", "nothing to report");
  const note = outcome.status === "kept" ? paint("dim", " (kept; --overwrite replaces it)") : "";
  return outcome.resultPath + note;
}

/** One analyzer's failure stops no other. It is thrown at the end. */
export function analyzePackages(
  context: Context,
  nodes: readonly ConcreteSpec[],
  { analyzers, path, overwrite, json, onResult }: AnalyzeSettings,
): Promise<void> {
  const { terminal, variables } = context;
  const common = { root: rootOf(context, path), overwrite, hooks: hooksOf(context), variables };
  const width = Math.max(...analyzers.map(({ name }) => name.length));
  return untilInterrupted(async (signal) => {
    const rows: object[] = [];
    const failures: string[] = [];
    for (const node of nodes) {
      const label = labelOf(node);
      const prefix = storeOf(context).prefixOf(node);
      if (!json) terminal.status(label);
      for (const analyzer of analyzers) {
        const request = { ...common, node, prefix, signal, warn: terminal.warn };
        const outcome = await outcomeOf(analyzer, request);
        const { name, version, hash } = node;
        rows.push({ name, version, hash, analyzer: analyzer.name, ...outcome });
        if (!json)
          terminal.print(`  ${analyzer.name.padEnd(width)}  ${describe(context, outcome)}`);
        if ("folder" in outcome) await onResult?.(node, analyzer.name, outcome.folder);
        if ("error" in outcome)
          failures.push(`The ${analyzer.name} analyzer failed for ${label}. ${outcome.error}`);
      }
    }
    if (json) terminal.printJson(rows);
    if (failures.length > 0) throw new TspackError("ANALYZER_FAILED", failures.join("\n"));
  });
}
