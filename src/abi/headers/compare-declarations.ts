/*
 * Stands in for debug information, or for what that omits. If the new headers only add to the old
 * ones, a consumer that was compiled again would come out the same. Each declaration is compared token by token, with
 * the file, namespace and #if branches that it lies in, so the answer holds whatever the consumer
 * defined before including them.
 */
import { basename } from "node:path";
import { someOf, unknown, type Evidence } from "../prediction.ts";
import { Additions } from "./additions.ts";
import { isName, tokensOf } from "./header-tokens.ts";
import type { Headers, PlacedDeclaration } from "./headers.ts";
import { namesRelease } from "./release-numbers.ts";
import { bare, closing } from "./scan-header.ts";
import { sourceNameOf } from "./symbol-names.ts";

const TYPE_WORD =
  /^(void|bool|_Bool|char|short|int|long|float|double|(un)?signed|_Complex|const|volatile|_*restrict_*|__\w+|\w+_t)$/;
const BEFORE_A_TYPE = /^(struct|union|enum|class|typename|const|volatile|register)$/;
/** An enumerator with such a value may widen its type. */
const WIDE_VALUE = /\d{10}|0x[\da-f]{8}|< < (3[1-9]|[4-6]\d)|[-~]/i;

/** A declaration without the names of its parameters, and those names. */
function withoutParameterNames(text: string, headers: Headers): { text: string; names: string[] } {
  const tokens = text.split(" ");
  const isDeclared = (token: string): boolean =>
    (["macro", "type", "typedef"] as const).some((kind) => headers.textsOf(kind, token));
  const names: string[] = [];
  const kept = tokens.filter((token, at) => {
    const [before, after] = [tokens[at - 1], tokens[at + 1]];
    const followsType =
      /^[*&>]$/.test(before) ||
      (isName(before) && !BEFORE_A_TYPE.test(before) && !headers.textsOf("macro", before));
    const isParameter =
      at > tokens.indexOf("(") >>> 0 && isName(token) && /^[,)]$/.test(after) && followsType;
    if (!isParameter || TYPE_WORD.test(token) || isDeclared(token)) return true;
    names.push(token);
    return false;
  });
  return { text: kept.join(" "), names };
}

/** The name of a function or variable whose declaration can do nothing else, as a macro could. */
function plainlyDeclared({ text }: PlacedDeclaration, headers: Headers): string | undefined {
  const words = bare(tokensOf(text));
  const open = words.indexOf("(");
  if (open < 0) return words.includes("extern") ? words.findLast(isName) : undefined;
  const name = words.includes("operator") ? "operator" : words[open - 1];
  const isPlain = open > 1 && isName(name) && !words.slice(closing(words, open)).includes("(");
  return isPlain && !headers.textsOf("macro", name) ? name : undefined;
}

class Comparison {
  /** The names that the used symbols have in the source. */
  readonly #used = new Set<string>();
  /** Whether a used symbol is a member of a template, whose own name is not read. */
  readonly #hasTemplates: boolean;
  /** The text of what includes a file in its midst, as a struct may its members. */
  readonly #includers: string;
  readonly #places: ReadonlySet<string>;
  readonly #additions: Additions;

  constructor(
    private readonly old: Headers,
    private readonly next: Headers,
    symbols: readonly string[],
  ) {
    for (const symbol of symbols) this.#used.add(sourceNameOf(symbol)?.name ?? symbol);
    this.#additions = new Additions(old, next);
    this.#places = new Set(old.placed.map(({ place }) => place));
    this.#includers = old.placed.flatMap(({ exact }) => exact.match(/#include\S+/g) ?? []).join();
    this.#hasTemplates = symbols.some((symbol) => sourceNameOf(symbol) && /^_ZN.*\dI/.test(symbol));
  }

  namesUsed({ text }: PlacedDeclaration): string | undefined {
    return tokensOf(text).find((token) => this.#used.has(token));
  }

  /** Whether `now` is `was` but for new names of parameters, or more enumerators at the end. */
  isContinued(was: PlacedDeclaration, now: PlacedDeclaration): boolean {
    if (was.kind !== now.kind) return false;
    if (was.kind === "enum") {
      const [before, after] = [was, now].map(({ exact }) =>
        exact.replace(/( ,)? }/, "\0").split("\0"),
      );
      const added = after[0].slice(before[0].length);
      const isPacked = /packed|mode/.test(was.exact);
      const isLonger = after[0].startsWith(before[0]) && /^( ,|$)/.test(added);
      return isLonger && before[1] === after[1] && !isPacked && !WIDE_VALUE.test(added);
    }
    if (was.kind !== "declaration") return false;
    const [before, after] = [
      withoutParameterNames(was.exact, this.old),
      withoutParameterNames(now.exact, this.next),
    ];
    const hasMoved = before.names.some((name, at) => ![-1, at].includes(after.names.indexOf(name)));
    return before.text === after.text && !hasMoved;
  }

  mayGo(was: PlacedDeclaration): boolean {
    if (namesRelease(was.kind, was.name, this.old)) return true;
    const name =
      was.kind === "declaration" &&
      !this.#includers.includes(basename(was.path)) &&
      plainlyDeclared(was, this.old);
    return !!name && !this.namesUsed(was) && !this.#hasTemplates;
  }

  mayCome(now: PlacedDeclaration): boolean {
    const { kind, name, text } = now;
    const words = tokensOf(text);
    const isNew = (word: string): boolean => this.#additions.isNewName(word);
    if (namesRelease(kind, name, this.next) && this.old.textsOf(kind, name)) return true;
    if (this.#includers.includes(basename(now.path))) return false;
    if (kind === "directive") return this.#additions.allowsDirective(now);
    if (kind === "macro") return this.#additions.allowsMacro(name);
    if (kind === "enum") return name === "" || isNew(name);
    // A new class may have members of any name.
    if (now.isMember && !this.#places.has(now.place)) return true;
    if (kind === "inline function") return this.#additions.allowsFunction(name);
    if (kind !== "declaration") return isNew(name);
    const isVirtual = (word: string): boolean =>
      [...(this.next.textsOf("macro", word) ?? [])].some((body) => /\bvirtual\b/.test(body));
    if (words.includes("using") || words.some(isVirtual)) return false;
    if (/^(struct|class|union) \w+$/.test(text)) return true;
    const declared = plainlyDeclared(now, this.next);
    if (declared)
      return (
        this.#additions.allowsFunction(declared) &&
        (!this.#used.has(declared) || this.old.hasClasses)
      );
    return !now.isMember && words.some(isNew) && !this.namesUsed(now);
  }
}

/** A declaration that is repeated gets a key for each time. */
function byKey(placed: readonly PlacedDeclaration[]): Map<string, PlacedDeclaration> {
  const keyed = new Map<string, PlacedDeclaration>();
  for (const one of placed) {
    let key = `${one.kind}\0${one.place}\0${one.exact}`;
    while (keyed.has(key)) key += "+";
    keyed.set(key, one);
  }
  return keyed;
}

type Keyed = ReturnType<typeof byKey>;

const missingFrom = (others: Keyed, own: Keyed): PlacedDeclaration[] =>
  [...own].flatMap(([key, one]) => (others.has(key) ? [] : one));

/** Functions may trade places, but a macro means something else before a declaration than after it. */
function firstMoved(old: Keyed, next: Keyed): PlacedDeclaration | undefined {
  const ranksIn = (own: Keyed, others: Keyed): Map<string, number> => {
    let rank = 0;
    const kept = [...own].filter(([key]) => others.has(key));
    return new Map(kept.map(([key, { kind }]) => [key, kind === "declaration" ? rank : ++rank]));
  };
  const now = ranksIn(next, old);
  const [key] = [...ranksIn(old, next)].find(([one, rank]) => now.get(one) !== rank) ?? [""];
  return old.get(key);
}

/**
 * Why the headers do not show that `symbols`, and all that a consumer compiles in, are unchanged.
 * `isOpen` tells the declarations that nothing else has answered for.
 */
export function compareDeclarations(
  old: Headers,
  next: Headers,
  symbols: readonly string[],
  isOpen: (declaration: PlacedDeclaration) => boolean,
): Evidence[] {
  const comparison = new Comparison(old, next, symbols);
  const [before, after] = [old, next].map(({ placed }) => byKey(placed.filter(isOpen)));
  const added = new Set(missingFrom(before, after));
  const subject = (one: PlacedDeclaration): string =>
    one.name || !one.text
      ? `The ${one.kind} ${one.name || "without a name"}`
      : `\`${one.text.length > 60 ? `${one.text.slice(0, 60)}…` : one.text}\``;
  const addedAt = new Map<string, PlacedDeclaration[]>();
  for (const one of added) addedAt.set(one.place, [...(addedAt.get(one.place) ?? []), one]);
  const evidence = missingFrom(after, before).flatMap((was) => {
    const now = addedAt
      .get(was.place)
      ?.find((one) => added.has(one) && comparison.isContinued(was, one));
    if ((now && added.delete(now)) || comparison.mayGo(was)) return [];
    const used = was.kind === "declaration" && comparison.namesUsed(was);
    return unknown(
      "changed-header",
      `${used ? `The declaration of ${used}` : subject(was)} changed, in ${was.path}.`,
    );
  });
  // What is new is mostly the other side of those changes.
  for (const now of evidence.length > 0 ? [] : added) {
    const message = `${subject(now)} is new in ${now.path}, and may change what was there.`;
    if (!comparison.mayCome(now)) evidence.push(unknown("changed-header", message));
  }
  const moved = firstMoved(before, after);
  if (moved) evidence.push(unknown("changed-header", `${subject(moved)} moved, in ${moved.path}.`));
  if (next.packsAcrossFiles && (added.size > 0 || evidence.length > 0))
    evidence.push(unknown("not-checked", "The headers pack structs from a macro or another file."));
  const flags = [old, next].map(({ consumerFlags }) => someOf(consumerFlags, 8) || "none");
  if (old.consumerFlags.join() !== next.consumerFlags.join()) {
    const message = `The flags that consumers compile with changed from ${flags[0]} to ${flags[1]}.`;
    evidence.push(unknown("changed-header", message));
  }
  return evidence;
}
