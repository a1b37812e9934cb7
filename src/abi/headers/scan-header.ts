/* Picks out of a C or C++ header what it declares, and what a compiler copies into its user. */
import { isName, type HeaderTokens } from "./header-tokens.ts";

export type DeclarationKind =
  | "macro"
  | "constant"
  | "enum"
  | "enumerator"
  | "inline function"
  | "type"
  | "typedef"
  | "calling convention"
  /** Text that no semicolon ends, such as a list of macro calls or a file for Fortran. */
  | "fragment"
  /** Of a function or a variable, or any other statement. It has no name. */
  | "declaration"
  /** Such as #include or #undef. It has no name. */
  | "directive";

interface Named {
  readonly kind: DeclarationKind;
  readonly name: string;
  /** Its tokens, so that comments and layout make no difference. */
  readonly text: string;
}

export interface Declaration extends Named {
  /** The text, with the conditions that its tokens lie under and the directives among them. */
  readonly exact: string;
  /** The namespaces and classes around it. */
  readonly scope: string;
  readonly isMember: boolean;
  /** How many tokens stand before it. */
  readonly at: number;
}

const CONVENTION =
  /^_*(ms_abi|sysv_abi|(sse)?regparm|(std|fast|this|vector|reg|swift)call|preserve_\w+|pcs|aarch64_\w+_pcs)_*$/;
const NOT_A_FUNCTION = /^(__attribute__|__declspec|alignas|_Alignas|decltype|noexcept|requires)$/;
const RECORD = /^(struct|class|union)$/;

const ACCESS = /^(public|protected|private)$/;

/** The index of the bracket that closes the one at `start`, or the end. */
export function closing(tokens: readonly string[], start: number): number {
  const [open, close] = tokens[start] === "(" ? "()" : "{}";
  for (let depth = 0, at = start; at < tokens.length; at++) {
    if (tokens[at] === open) depth++;
    else if (tokens[at] === close && --depth === 0) return at;
  }
  return tokens.length;
}

/** A statement without its attributes and template parameters, which hide what it declares. */
export function bare(statement: readonly string[]): string[] {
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
function enumerators(body: readonly string[]): Named[] {
  const found: Named[] = [];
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

function simpleStatement(statement: readonly string[]): Named {
  const text = statement.join(" ");
  const words = bare(statement);
  const [equals, parenthesis] = [words.indexOf("="), words.indexOf("(")];
  if (equals > 0 && (parenthesis < 0 || equals < parenthesis) && !words.includes("operator")) {
    const name = words.slice(
      0,
      words.includes("[") ? Math.min(equals, words.indexOf("[")) : equals,
    );
    const kind = words[0] === "using" ? "typedef" : "constant";
    return { kind, name: name.findLast(isName) ?? "", text };
  }
  if (!words.includes("typedef")) return { kind: "declaration", name: "", text };
  // A pointer to a function has its name in the first pair of brackets.
  const name = words.slice(0, words.indexOf(")") >>> 0).findLast(isName) ?? "";
  return { kind: "typedef", name, text };
}

/** Whether a member is surely a function that has no part in its class's layout, virtual table or passing. */
function isPlainMethod(head: readonly string[], className: string): boolean {
  const open = head.indexOf("(");
  const isPlainWord = (word: string): boolean =>
    /^(\w+|::|[<>*&,])$/.test(word) &&
    !/^(virtual|operator|typedef|__\w+|[A-Z][A-Z\d_]{2,})$/.test(word);
  return (
    open > 1 &&
    isName(head[open - 1]) &&
    head[open - 1] !== className &&
    !/^[*&]$/.test(head[open + 1]) &&
    head.slice(0, open).every(isPlainWord) &&
    head.slice(closing(head, open) + 1).every((word) => /^(const|noexcept|&)$/.test(word))
  );
}

const range = (start: number, end: number): number[] =>
  Array.from({ length: Math.max(0, end - start) }, (_, at) => start + at);

/** The places of a class's tokens, from its brace to `end`, without its plain methods. */
function withoutMethods(
  tokens: readonly string[],
  brace: number,
  end: number,
  name: string,
): number[] {
  const kept = [brace];
  for (let start = brace + 1, at = start; at <= end; at++) {
    const isLabel = tokens[at] === ":" && ACCESS.test(tokens[at - 1]);
    if (!isLabel && tokens[at] !== ";" && tokens[at] !== "{" && at < end) continue;
    const isDropped = at < end && isPlainMethod(bare(tokens.slice(start, at)), name);
    if (tokens[at] === "{") at = closing(tokens, at);
    if (!isDropped) for (const place of range(start, at + 1)) kept.push(place);
    start = at + 1;
  }
  return kept;
}

class Scanner {
  readonly found: Declaration[] = [];
  /** For each open brace, its statement. */
  readonly #scopes: { head: string; isRecord: boolean }[] = [];
  readonly #directivesAt = new Map<number, string>();

  constructor(private readonly header: HeaderTokens) {
    for (const { words, conditions, at } of header.directives) {
      const line = words.join(" ");
      const [directive, name, ...body] = words;
      const place = { exact: `#${conditions} ${line}`, scope: "", isMember: false, at };
      if (directive !== "define" || name === undefined) {
        this.#directivesAt.set(at, `${this.#directivesAt.get(at) ?? ""}#${words.join("")} `);
        this.found.push({ kind: "directive", name: "", text: line, ...place });
        continue;
      }
      this.found.push({ kind: "macro", name, text: body.join(" "), ...place });
      const convention = body.find((token) => CONVENTION.test(token));
      if (convention)
        this.found.push({ kind: "calling convention", name: convention, text: name, ...place });
    }
    this.#scanStatements();
  }

  /** `places` are those of its tokens. */
  #add(named: Named, places: readonly number[]): void {
    const { tokens, conditions } = this.header;
    const words = places.map((at, index) => {
      const isNew = index === 0 || conditions[at] !== conditions[places[index - 1]];
      const directives = index === 0 ? "" : (this.#directivesAt.get(at) ?? "");
      return `${directives}${isNew ? `#${conditions[at]}# ` : ""}${tokens[at] ?? ""}`;
    });
    const scope = this.#scopes.map(({ head }) => head).join("{");
    const isMember = this.#scopes.some(({ isRecord }) => isRecord);
    this.found.push({ ...named, exact: words.join(" "), scope, isMember, at: places[0] ?? 0 });
  }

  #addRecord(head: readonly string[], start: number, brace: number, tail: readonly number[]): void {
    const { tokens } = this.header;
    const end = closing(tokens, brace);
    const after = head.slice(head.findLastIndex((token) => RECORD.test(token)) + 1);
    const names = after.slice(0, after.findIndex((one) => one === ":" || one === "<") >>> 0);
    const name = names.findLast((one) => isName(one) && one !== "final") ?? tokens[end + 1] ?? "";
    // With a base, a method may be virtual without saying so.
    const body = after.includes(":")
      ? range(brace, end + 1)
      : withoutMethods(tokens, brace, end, name);
    const places = [...range(start, brace), ...body, ...tail];
    this.#add({ kind: "type", name, text: places.map((at) => tokens[at]).join(" ") }, places);
    this.#scopes.push({ head: tokens.slice(start, brace).join(" "), isRecord: true });
  }

  /** Returns the place of the last token that has been dealt with. */
  #addBlock(start: number, brace: number): number {
    const { tokens } = this.header;
    const head = bare(tokens.slice(start, brace));
    if (head.includes("namespace") || /^"C(\+\+)?"$/.test(head.at(-1) ?? "")) {
      this.#scopes.push({ head: tokens.slice(start, brace).join(" "), isRecord: false });
      return brace;
    }
    const end = closing(tokens, brace);
    const [whole, places] = [tokens.slice(start, end + 1), range(start, end + 1)];
    // An attribute such as `packed` may follow the body.
    const tail = (): number[] => range(end + 1, tokens.indexOf(";", end));
    const afterParameters = head.slice(head.lastIndexOf(")") + 1);
    if (head.at(-1) === "=") {
      this.#add(simpleStatement(whole), places);
    } else if (afterParameters.includes("enum")) {
      const name = afterParameters
        .slice(afterParameters.indexOf("enum") + 1)
        .find((one) => one !== "class");
      this.#add({ kind: "enum", name: isName(name) ? String(name) : "", text: "" }, [
        ...places,
        ...tail(),
      ]);
      for (const one of enumerators(tokens.slice(brace + 1, end))) this.#add(one, []);
    } else if (afterParameters.some((token) => RECORD.test(token))) {
      this.#addRecord(head, start, brace, tail());
      return brace;
    } else {
      const name = head.slice(0, head.indexOf("(") >>> 0).findLast(isName) ?? "";
      this.#add({ kind: "inline function", name, text: whole.join(" ") }, places);
    }
    return end;
  }

  #scanStatements(): void {
    const { tokens } = this.header;
    for (let start = 0, at = 0; at <= tokens.length; at++) {
      if (tokens[at] === ":" && at === start + 1 && ACCESS.test(tokens[start])) start = at + 1;
      if (tokens[at] !== ";" && tokens[at] !== "{" && tokens[at] !== "}" && at < tokens.length)
        continue;
      const statement = tokens.slice(start, at);
      const convention = statement.find((token) => CONVENTION.test(token));
      if (convention)
        this.#add({ kind: "calling convention", name: convention, text: statement.join(" ") }, []);
      if (tokens[at] === "{") at = this.#addBlock(start, at);
      else {
        const fragment = {
          kind: "fragment",
          name: statement[0],
          text: statement.join(" "),
        } as const;
        if (statement.length > 0)
          this.#add(tokens[at] === ";" ? simpleStatement(statement) : fragment, range(start, at));
        if (tokens[at] === "}") this.#scopes.pop();
      }
      start = at + 1;
    }
  }
}

/** In the order of the file. */
export const scanHeader = (header: HeaderTokens): Declaration[] =>
  new Scanner(header).found.sort((a, b) => a.at - b.at);
