import { TspackError, type SourceLocation } from "../../system/errors.ts";
import type { YamlLibrary } from "./library.ts";

export const YAML_LIMITS = {
  megabytes: 8,
  /** Words, marks, runs of spaces and line ends. The parser needs up to 400 bytes for each. */
  tokens: 500_000,
  depth: 100,
  /** Counted with aliases expanded, since ten lines of them can stand for a billion values. */
  values: 1_000_000,
  /** A text counts as one more value for each so many characters. */
  charactersPerValue: 32,
};

export function yamlLimitError(problem: string, hint: string, source: SourceLocation): TspackError {
  return new TspackError("INVALID_YAML", `This YAML is over a limit: ${problem}.`, {
    source,
    hint,
  });
}

export function tooLarge(file: string): TspackError {
  const problem = `it is larger than ${YAML_LIMITS.megabytes} MB`;
  return yamlLimitError(problem, "Is it the right file?", { file });
}

export function tooDeep(source: SourceLocation): TspackError {
  const problem = `it is nested too deeply, more than ${YAML_LIMITS.depth} levels`;
  return yamlLimitError(problem, "Flatten it.", source);
}

/** Refuses, in constant memory, a text that the parser would need gigabytes for. */
export function checkYamlSize(text: string, file: string, yaml: YamlLibrary): void {
  if (text.length > YAML_LIMITS.megabytes * 2 ** 20) throw tooLarge(file);
  // The lexer marks the start of each plain value with a token that takes no character.
  if (text.length * 2 < YAML_LIMITS.tokens) return;
  const tokens = new yaml.Lexer().lex(text);
  for (let count = 0; !tokens.next().done; count++) {
    if (count < YAML_LIMITS.tokens) continue;
    const problem = `it has more than ${YAML_LIMITS.tokens} words and marks`;
    throw yamlLimitError(problem, "Split it, and include the parts.", { file });
  }
}
