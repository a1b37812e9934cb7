/* Splits a header into tokens and directives. It does not preprocess, so it sees every branch of an #if. */

const LITERAL = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const COMMENT_OR_LITERAL = new RegExp(String.raw`${LITERAL}|//.*|/\*[^]*?(?:\*/|$)`, "g");
const TOKEN = new RegExp(String.raw`${LITERAL}|\w+|::|\S`, "g");
/** These change nothing in the code that is made. */
const IDLE_DIRECTIVE =
  /^(error|warning|line|pragma (once|warning|message|\w+ (diagnostic|system_header)))\b|^$/;

export const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];
export const isName = (token: string | undefined): boolean => /^[A-Za-z_]/.test(token ?? "");

export interface Directive {
  /** As in ["define", "N", "3"]. */
  readonly words: readonly string[];
  readonly conditions: string;
  /** How many tokens of code stand before it. */
  readonly at: number;
}

export interface HeaderTokens {
  readonly tokens: readonly string[];
  /** For each token, the #if branches that it lies in, and the pragmas before it. */
  readonly conditions: readonly string[];
  /** Without those that `conditions` stand for. */
  readonly directives: readonly Directive[];
  /** Every token, of directives too. */
  readonly words: ReadonlySet<string>;
  /** Those of the conditions. */
  readonly testedWords: ReadonlySet<string>;
}

/** In code, `__LINE__` is a value that a new comment changes. In a macro it is its user's. */
const withLineNumbers = (source: string): string =>
  source.includes("__LINE__")
    ? source
        .split("\n")
        .map((line, at) =>
          /^\s*#|\\\r?$/.test(line) ? line : line.replace(/\b__LINE__\b/g, `${at + 1}`),
        )
        .join("\n")
    : source;

export const withoutComments = (source: string): string =>
  source.replace(COMMENT_OR_LITERAL, (match) => (match.startsWith("/") ? " " : match));

export function tokenizeHeader(source: string): HeaderTokens {
  const lines = withoutComments(withLineNumbers(source).replace(/\\\r?\n/g, "")).split("\n");
  const [tokens, conditions, branches, pragmas]: string[][] = [[], [], [], []];
  const directives: Directive[] = [];
  const [all, testedWords] = [new Set<string>(), new Set<string>()];
  let state = "";
  for (const line of lines.map(tokensOf)) {
    for (const token of line) all.add(token);
    if (line[0] !== "#") {
      for (const token of line) {
        tokens.push(token);
        conditions.push(state);
      }
      continue;
    }
    const words = line.slice(1);
    const text = words.join(" ");
    if (IDLE_DIRECTIVE.test(text)) continue;
    if (/^(el)?if/.test(words[0])) for (const word of words.slice(1)) testedWords.add(word);
    if (words[0].startsWith("if")) branches.push(text);
    else if (words[0].startsWith("el")) branches.push(`${branches.pop()} ${text}`);
    else if (words[0] === "endif") branches.pop();
    else directives.push({ words, conditions: state, at: tokens.length });
    if (words[0] === "pragma") pragmas.push(text);
    state = [...branches, ...pragmas].join("#");
  }
  return { tokens, conditions, directives, words: all, testedWords };
}
