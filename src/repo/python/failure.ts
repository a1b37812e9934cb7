import { TspackError, type SourceLocation } from "../../system/errors.ts";

/** An exception in recipe code, as the host describes it. */
export interface Failure {
  readonly message: string;
  readonly source?: SourceLocation;
  /** The lines around `source`. */
  readonly excerpt?: string;
  /** The calls that led there, as far as they are in repositories. */
  readonly calls?: readonly string[];
}

export function recipeError({ message, source, excerpt, calls = [] }: Failure): TspackError {
  const trace = calls.length > 1 ? calls.map((call) => `at ${call}`).reverse() : [];
  const text = [message.trimEnd(), excerpt, ...trace].filter(Boolean).join("\n");
  return new TspackError("RECIPE_FAILED", text, { source });
}
