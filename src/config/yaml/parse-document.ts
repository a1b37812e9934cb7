/* Runs the library's lexer, parser and composer in step, to stop at the first fault or limit. */
import type { Document, LineCounter, ParsedNode } from "yaml";
import { TspackError, type SourceLocation } from "../../system/errors.ts";
import type { YamlLibrary } from "./library.ts";
import { checkYamlSize, tooDeep, YAML_LIMITS } from "./limits.ts";

const HINTS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_SCALAR_START: "Put the value in quotes.",
  MISSING_CHAR: "Look for an unclosed quote or bracket, or a missing colon, on or above this line.",
};
const FENCE_HINT = "Remove the ``` lines, which belong to the page that this was copied from.";
const USUAL_HINT = "Check the indentation, and quote values that hold `: `.";
/** The parser's stack also holds the document, and the value at hand. */
const DEEPEST_STACK = YAML_LIMITS.depth + 3;
/** All but one must be empty. */
const MOST_DOCUMENTS = 100;

type ErrorPlace = number | readonly number[] | { readonly offset: number };

export function invalidYaml(message: string, hint: string, source: SourceLocation): TspackError {
  return new TspackError("INVALID_YAML", `This is not valid YAML: ${message}.`, { source, hint });
}

function severalDocuments(source: SourceLocation): TspackError {
  const hint = "Keep one document: remove the `---` line, or split the file.";
  return invalidYaml("the file holds more than one document", hint, source);
}

/** The text's one document. Null if it has nothing but comments and `---` lines. */
export function parseDocument(
  text: string,
  file: string,
  lineCounter: LineCounter,
  yaml: YamlLibrary,
): ParsedNode | null {
  checkYamlSize(text, file, yaml);
  const sourceAt = (offset: number) => ({ file, line: lineCounter.linePos(offset).line });
  let first: TspackError | undefined;
  function fail(place: ErrorPlace, code: string, message: string): never {
    const offset = typeof place === "number" ? place : "offset" in place ? place.offset : place[0];
    const hint = /^```/m.test(text) ? FENCE_HINT : (HINTS[code] ?? USUAL_HINT);
    // The composer catches this, and reports it again as a fault of each enclosing value.
    throw (first ??= invalidYaml(message, hint, sourceAt(offset)));
  }

  const parser = new yaml.Parser(lineCounter.addNewLine);
  const composer = new yaml.Composer({ schema: "failsafe", uniqueKeys: false });
  // Its own handler keeps every fault with a stack trace, which takes kilobytes for each character.
  Object.assign(composer, {
    onError: (place: ErrorPlace, code: string, message: string, isWarning?: boolean) =>
      isWarning || fail(place, code, message),
  });
  const documents: Document.Parsed[] = [];
  const compose = (tokens: ReturnType<typeof parser.end>): void => {
    for (const token of tokens) {
      if (token.type === "error")
        fail(token, "", `${token.message}: ${JSON.stringify(token.source.slice(0, 40))}`);
      if (documents.push(...composer.next(token)) > MOST_DOCUMENTS)
        throw severalDocuments(sourceAt(token.offset));
    }
  };
  lineCounter.addNewLine(0);
  for (const lexeme of new yaml.Lexer().lex(text)) {
    compose(parser.next(lexeme));
    if (parser.stack.length > DEEPEST_STACK) throw tooDeep(sourceAt(parser.offset));
  }
  compose(parser.end());
  documents.push(...composer.end());
  for (const { pos, code, message } of documents.flatMap(({ errors }) => errors))
    fail(pos, code, message);
  const [only, second] = documents.filter(
    ({ contents }) => contents && !(yaml.isScalar(contents) && contents.source === ""),
  );
  if (second) throw severalDocuments(sourceAt(second.range[0]));
  return only?.contents ?? null;
}
