import { resolve } from "node:path";
import type { Analyzer } from "../../analyze/analyzer.ts";
import { ALL, analyzersOf } from "../../analyze/analyzers.ts";
import { runAnalyzer, type Analysis, type AnalysisRequest } from "../../analyze/run-analyzer.ts";
import { activeLocationOf } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import { findOnPath } from "../../repo/detection/search-paths.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { hooksOf } from "../install/hooks.ts";
import { namedInstallations } from "./named-installations.ts";
import { queryInstalled } from "./select-installed.ts";

export interface AnalyzeSettings {
  readonly analyzers: readonly Analyzer[];
  readonly path: string | undefined;
  readonly overwrite: boolean;
  /** Hears of each outcome as it comes. */
  readonly onOutcome: (node: ConcreteSpec, analyzer: string, outcome: Outcome) => void;
  /** Hears of each folder of results, also of one from an earlier run. */
  readonly onResult?: (node: ConcreteSpec, analyzer: string, folder: string) => Promise<void>;
}

export type Outcome = Analysis | { readonly status: "failed"; readonly error: string };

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
    if (!names.includes(name)) return context.reporter.warn(`${message} It is left out.`);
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

/** One analyzer's failure stops no other. It returns their messages. */
export function analyzePackages(
  context: Context,
  nodes: readonly ConcreteSpec[],
  { analyzers, path, overwrite, onOutcome, onResult }: AnalyzeSettings,
): Promise<string[]> {
  const { reporter, variables } = context;
  const common = { root: rootOf(context, path), overwrite, hooks: hooksOf(context), variables };
  return context.interruptible(async (signal) => {
    const failures: string[] = [];
    for (const node of nodes) {
      const prefix = storeOf(context).prefixOf(node);
      for (const analyzer of analyzers) {
        const request = { ...common, node, prefix, signal, warn: reporter.warn };
        const outcome = await outcomeOf(analyzer, request);
        onOutcome(node, analyzer.name, outcome);
        if ("folder" in outcome) await onResult?.(node, analyzer.name, outcome.folder);
        if ("error" in outcome)
          failures.push(
            `The ${analyzer.name} analyzer failed for ${labelOf(node)}. ${outcome.error}`,
          );
      }
    }
    return failures;
  });
}

export async function packagesFor(
  context: Context,
  words: readonly string[],
  all: boolean,
): Promise<ConcreteSpec[]> {
  if (words.length === 0) {
    if (!all && !activeLocationOf(context))
      throw usageError("SPEC is missing.", "Name an installed package, or add --all.");
    const records = await queryInstalled(context, undefined);
    return records.map(({ spec }) => spec).filter(({ external }) => !external);
  }
  return namedInstallations(context, words, { all, alternative: "add --all" });
}
