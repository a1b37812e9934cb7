import { SourceMap, type SourceMapPayload } from "node:module";
import { dirname, resolve } from "node:path";
import { messageOf, TspackError, type SourceLocation } from "../../system/errors.ts";
import type { CompiledRecipe } from "./compile.ts";

/** Maps a line (from 1) and column (from 0) of the compiled code to the file that it came from. */
export type Origin = (line: number, column: number) => SourceLocation | undefined;

export function originIn({ path, map }: CompiledRecipe): Origin {
  const sourceMap = new SourceMap(JSON.parse(map) as SourceMapPayload);
  return (line, column) => {
    const entry = sourceMap.findEntry(line - 1, column);
    if (!("originalSource" in entry)) return undefined;
    const file = resolve(dirname(path), decodeURIComponent(entry.originalSource));
    return { file, line: entry.originalLine + 1 };
  };
}

/** What stack traces call the compiled code. */
export const scriptNameOf = ({ path }: CompiledRecipe): string => `${path}.compiled`;

/** Whatever recipe code throws is the recipe's failure, at the innermost line of it that ran. */
export function recipeError(error: unknown, compiled: CompiledRecipe): unknown {
  if (error instanceof TspackError && error.source) return error;
  if (error instanceof Error && error.name === "AbortError") return error;
  const frames = error instanceof Error ? (error.stack ?? "") : "";
  const [, after = ""] = frames.split(`${scriptNameOf(compiled)}:`);
  const [, line, column = "1"] = /^(\d+)(?::(\d+))?/.exec(after) ?? [];
  const source = (line && originIn(compiled)(Number(line), Number(column) - 1)) || {
    file: compiled.path,
  };
  const known = error instanceof TspackError ? error : undefined;
  return new TspackError(known?.code ?? "RECIPE_FAILED", messageOf(error), {
    hint: known?.hint,
    source,
    cause: error,
  });
}
