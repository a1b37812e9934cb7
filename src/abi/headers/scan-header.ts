/*
 * Picks out of a C or C++ header what a compiler copies into its user, and no library records.
 * It does not preprocess, so it sees every branch of an #if.
 */

export type DeclarationKind =
  | "macro"
  | "constant"
  | "enumerator"
  | "inline function"
  | "type"
  | "typedef"
  | "calling convention";

export interface Declaration {
  readonly kind: DeclarationKind;
  readonly name: string;
  /** Its tokens, so that comments and layout make no difference. */
  readonly text: string;
}

const LITERAL = String.raw`"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const COMMENT_OR_LITERAL = new RegExp(String.raw`${LITERAL}|//.*|/\*[^]*?(?:\*/|$)`, "g");
const TOKEN = new RegExp(String.raw`${LITERAL}|\w+|::|\S`, "g");
const CONVENTION =
  /^_*(ms_abi|sysv_abi|(sse)?regparm|(std|fast|this|vector|reg|swift)call|preserve_\w+|pcs|aarch64_\w+_pcs)_*$/;
const NOT_A_FUNCTION = /^(__attribute__|__declspec|alignas|_Alignas|decltype|noexcept|requires)$/;
const RECORD = /^(struct|class|union)$/;

const tokensOf = (text: string): string[] => text.match(TOKEN) ?? [];
const isName = (token: string | undefined): boolean => /^[A-Za-z_]/.test(token ?? "");

/** The index of the bracket that closes the one at `start`, or the end. */
function closing(tokens: readonly string[], start: number): number {
  const [open, close] = tokens[start] === "(" ? "()" : "{}";
  for (let depth = 0, at = start; at < tokens.length; at++) {
    if (tokens[at] === open) depth++;
    else if (tokens[at] === close && --depth === 0) return at;
  }
  return tokens.length;
}

/** A statement without its attributes and template parameters, which hide what it declares. */
function bare(statement: readonly string[]): string[] {
  const kept: string[] = [];
  for (let at = 0; at < statement.length; at++) {
    if (NOT_A_FUNCTION.test(statement[at]) && statement[at + 1] === "(") {
      at = closing(statement, at + 1);
    } else if (statement[at] === "template" && statement[at + 1] === "<") {
      for (let depth = 0; ++at < statement.length;) {
        if (statement[at] === "<") depth++;
        else if (statement[at] === ">" && --depth === 0) break;
      }
    } else kept.push(statement[at]);
  }
  return kept;
}

/** Each value is the last one written out, plus the steps since. */
function enumerators(body: readonly string[]): Declaration[] {
  const found: Declaration[] = [];
  let [base, steps] = ["", 0];
  for (let start = 0, at = 0; at <= body.length; at++) {
    if (body[at] === "(") at = Math.min(closing(body, at), body.length - 1);
    if (at < body.length && body[at] !== ",") continue;
    const [name, ...rest] = bare(body.slice(start, at));
    start = at + 1;
    if (!isName(name)) continue;
    if (rest.includes("=")) {
      const value = rest.slice(rest.indexOf("=") + 1).join(" ");
      [base, steps] = /^\d+$/.test(value) ? ["", Number(value)] : [`${value} + `, 0];
    }
    found.push({ kind: "enumerator", name, text: `${base}${steps++}` });
  }
  return found;
}

function simpleStatement(statement: readonly string[]): Declaration[] {
  const text = statement.join(" ");
  const words = bare(statement);
  const [equals, parenthesis] = [words.indexOf("="), words.indexOf("(")];
  if (equals > 0 && (parenthesis < 0 || equals < parenthesis) && !words.includes("operator")) {
    const name = words.slice(
      0,
      words.includes("[") ? Math.min(equals, words.indexOf("[")) : equals,
    );
    const kind = words[0] === "using" ? "typedef" : "constant";
    return [{ kind, name: name.findLast(isName) ?? "", text }];
  }
  if (words[0] !== "typedef") return [];
  // A pointer to a function has its name in the first pair of brackets.
  const name = words.slice(0, words.indexOf(")") >>> 0).findLast(isName) ?? "";
  return [{ kind: "typedef", name, text }];
}

function statements(tokens: readonly string[], found: Declaration[]): void {
  let start = 0;
  for (let at = 0; at < tokens.length; at++) {
    if (tokens[at] !== ";" && tokens[at] !== "{" && tokens[at] !== "}") continue;
    const statement = tokens.slice(start, at);
    const head = bare(statement);
    const parenthesis = head.indexOf("(");
    const afterParameters = head.slice(head.lastIndexOf(")") + 1);
    const end = tokens[at] === "{" ? closing(tokens, at) : at;
    const whole = tokens.slice(start, end + 1);
    const convention = statement.find((token) => CONVENTION.test(token));
    if (convention)
      found.push({ kind: "calling convention", name: convention, text: statement.join(" ") });
    if (tokens[at] !== "{") {
      found.push(...simpleStatement(statement));
    } else if (head.includes("namespace") || /^"C(\+\+)?"$/.test(head.at(-1) ?? "")) {
      // Its contents are read like those around it.
    } else if (head.at(-1) === "=") {
      found.push(...simpleStatement(whole));
      at = end;
    } else if (afterParameters.includes("enum")) {
      found.push(...enumerators(tokens.slice(at + 1, end)));
      at = end;
    } else if (afterParameters.some((token) => RECORD.test(token))) {
      const after = head.slice(head.findLastIndex((token) => RECORD.test(token)) + 1);
      const names = after.slice(0, after.findIndex((one) => one === ":" || one === "<") >>> 0);
      const name = names.findLast((one) => isName(one) && one !== "final") ?? tokens[end + 1] ?? "";
      // An attribute such as `packed` may follow the body.
      const tail = tokens.slice(end + 1, Math.max(end, tokens.indexOf(";", end)));
      found.push({ kind: "type", name, text: [...whole, ...tail].join(" ") });
    } else {
      const name = head.slice(0, parenthesis >>> 0).findLast(isName) ?? "";
      found.push({ kind: "inline function", name, text: whole.join(" ") });
      at = end;
    }
    start = at + 1;
  }
}

export function scanHeader(source: string): Declaration[] {
  const found: Declaration[] = [];
  const code = source
    .replace(/\\\r?\n/g, "")
    .replace(COMMENT_OR_LITERAL, (match) => (match.startsWith("/") ? " " : match))
    .replace(/^[ \t]*#[ \t]*(\w*)(.*)/gm, (_line, directive: string, rest: string) => {
      const [name, ...body] = tokensOf(rest);
      if (directive !== "define" || name === undefined) return "";
      found.push({ kind: "macro", name, text: body.join(" ") });
      const convention = body.find((token) => CONVENTION.test(token));
      if (convention) found.push({ kind: "calling convention", name: convention, text: name });
      return "";
    });
  statements(tokensOf(code), found);
  return found;
}
