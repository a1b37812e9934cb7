/*
 * Every release changes the macros that number it, and HDF5, for one, ends a program that was
 * compiled with other numbers. Such a change passes only if the consumers' builds show that they
 * did not use the number, or the library's code shows that it takes the old one for the new.
 */
import { readFileSync } from "node:fs";
import { readsOnlyStart } from "../code/follow-pointer.ts";
import type { Inspector } from "../inspector.ts";
import type { Linking } from "../linking/compare-linking.ts";
import { unknown, type Evidence } from "../prediction.ts";
import { spellingsOf } from "../record/generated-numbers.ts";
import type { Mentions } from "../record/mentions.ts";
import { receiversOf } from "./handed-strings.ts";
import { tokensOf } from "./header-tokens.ts";
import type { HeaderKind, Headers, PlacedDeclaration } from "./headers.ts";
import { sourceNameOf } from "./symbol-names.ts";

const RELEASE_WORD =
  /(^|_)(VER(S|SION|NUM)?|PATCH(_?LEVEL)?|REVISION|DATE|COPYRIGHT|PACKAGE_STRING)(_|$)/i;
const RELEASE_PART = /(MAJOR|MINOR|MICRO|RELEASE)_*$/i;
const VERSION_IN_NAME = /[Vv]ersion|VERSION|(^|_)(vers?|major|minor|release|revision|abi)(_|$|num)/;
const NUMBER_KINDS: readonly HeaderKind[] = ["macro", "constant", "Fortran constant"];
const PLAIN_CONSTANT =
  /^((static|const|constexpr|inline|(un)?signed|int|long|short|char|auto|(std :: )?(u?int\d+_t|size_t|string_view)|\*) )+\w+ (\[ \] )?= (?!.*\w \()/;

/**
 * Whether a name seems to say which release this is. X_MAJOR does beside X_MINOR; ROW_MAJOR does not.
 * This only chooses the changes that `compareReleaseNumbers` answers for. Any other is `unknown`.
 */
export function namesRelease(kind: HeaderKind, name: string, headers: Headers): boolean {
  if (!NUMBER_KINDS.includes(kind) || /ABI|SO_?VERSION/i.test(name)) return false;
  const sibling = (part: string): string =>
    name.replace(/MAJOR|MINOR|MICRO|RELEASE/i, (own) =>
      /[a-z]/.test(own) ? part.toLowerCase() : part,
    );
  const hasSiblings = ["MAJOR", "MINOR"].every((part) => headers.textsOf(kind, sibling(part)));
  return RELEASE_WORD.test(name) || (RELEASE_PART.test(name) && hasSiblings);
}

/** Each release number, with all its definitions and the places and conditions that they stand under. */
function numbersOf(headers: Headers): Map<string, string> {
  const numbers = new Map<string, string>();
  const constants = [...(headers.declarations.get("Fortran constant") ?? [])].map(
    ([name, texts]) =>
      ({ kind: "Fortran constant", name, place: "", exact: [...texts].join() }) as const,
  );
  for (const { kind, name, place, exact } of [...headers.placed, ...constants])
    if (namesRelease(kind, name, headers))
      numbers.set(name, `${numbers.get(name)}\n${place} ${exact}`);
  return numbers;
}

/** Otherwise including it may be enough: a variable is exported or constructed, and C++ calls `swap` unasked. */
function actsOnlyIfNamed({ kind, text, isMember }: PlacedDeclaration, headers: Headers): boolean {
  const isLocal =
    /\b(static|constexpr)\b/.test(text) || (headers.hasClasses && /^const /.test(text));
  if (kind === "constant") return isLocal && !isMember && PLAIN_CONSTANT.test(text);
  if (kind !== "inline function") return kind === "macro";
  const hasHooks = [...headers.words].some((word) =>
    /^_*((con|de)structor|operator|used)_*$/.test(word),
  );
  return isLocal && !headers.hasClasses && !hasHooks;
}

const stringOf = (name: string, headers: Headers): string | undefined =>
  /^"([^"\\]+)"$/.exec([...(headers.textsOf("macro", name) ?? [])].join())?.[1];

/** The literals in a number's definitions. A Fortran module has them in quotes. */
const valuesOf = (name: string, headers: Headers): string[] =>
  NUMBER_KINDS.flatMap((kind) =>
    [...(headers.textsOf(kind, name) ?? [])].flatMap((text) =>
      kind === "Fortran constant" ? (text.match(/(?<=')\d[^']*/g) ?? []) : tokensOf(text),
    ),
  );

/** The declarations that each word occurs in, or in the #if around them. */
function occurrencesIn({ placed }: Headers): Map<string, PlacedDeclaration[]> {
  const occurrences = new Map<string, PlacedDeclaration[]>();
  for (const one of placed)
    for (const word of new Set(tokensOf(`${one.scope} ${one.exact}`)))
      if (word !== one.name && !occurrences.get(word)?.push(one)) occurrences.set(word, [one]);
  return occurrences;
}

export interface ReleaseChange {
  readonly inspector: Inspector;
  readonly old: Headers;
  readonly next: Headers;
  readonly linking: Linking;
  /** What the consumers' builds recorded, or why that is not known. */
  readonly mentions: () => Mentions | string;
  /** Those of the library that count as used. */
  readonly symbols: readonly string[];
}

class ReleaseCheck {
  readonly #occurrences: Map<string, PlacedDeclaration[]>;
  /** The strings that a consumer holds only to hand them to a library which accepts them. */
  readonly #accepted = new Set<string | undefined>();

  constructor(
    private readonly change: ReleaseChange,
    private readonly mentions: Mentions,
  ) {
    this.#occurrences = occurrencesIn(change.old);
  }

  /** How the old value of `number`, or of anything that is made of it, may be in a consumer. */
  async useOf(number: string): Promise<string | undefined> {
    const { old } = this.change;
    if (old.placed.some((one) => one.name === number && !actsOnlyIfNamed(one, old)))
      return "each consumer has a copy of it";
    const derived = new Set([number]);
    for (const name of derived) {
      const files = old.placed.flatMap((one) => (one.name === name ? one.path : []));
      if (this.mentions.uses(name, files.length > 0 ? files : undefined))
        return name === number ? "the consumer uses it" : `the consumer uses it through ${name}`;
      for (const one of this.#occurrences.get(name) ?? []) {
        if (!actsOnlyIfNamed(one, old)) return `${one.name || one.path} depends on it`;
        if (name !== number || !(await this.#isAccepted(number, one))) derived.add(one.name);
      }
    }
    return undefined;
  }

  /** Whether a macro only hands the number to a function which cannot tell the old from the new. */
  async #isAccepted(number: string, { kind, text, exact }: PlacedDeclaration): Promise<boolean> {
    const { old, next, linking, inspector } = this.change;
    const [was, is] = [old, next].map((headers) => stringOf(number, headers));
    const isInCondition = tokensOf(exact).filter((word) => word === number).length > 1;
    const receivers = kind === "macro" && !isInCondition && receiversOf(number, text, next);
    if (!receivers || was === undefined || is === undefined) return false;
    const same = [...`${was}\0`].findIndex((letter, at) => letter !== `${is}\0`[at]);
    const calls = linking.usages.flatMap(({ replacement: library }) =>
      receivers
        .filter(({ symbol }) => library.symbols.exports.some(({ name }) => name === symbol))
        .map((argument) => ({ library, argument })),
    );
    const overridden = new Set(
      linking.users.flatMap(({ symbols }) => symbols.exports.map(({ name }) => name)),
    );
    for (const { library, argument } of calls) {
      // What the consumer does not call need not be proved.
      if (!this.change.symbols.includes(argument.symbol)) continue;
      const code = inspector.codeOf(library);
      if (!(await readsOnlyStart(library, code, argument, same, overridden))) return false;
      this.#accepted.add(was);
    }
    return calls.length > 0;
  }

  /** A build system can learn the release without a compiler, as from pkg-config. */
  useBesideHeaders(strings: readonly string[]): string | undefined {
    const { old, symbols, linking } = this.change;
    const isVersionWord = (word: string): boolean =>
      VERSION_IN_NAME.test(word) && !old.textsOf("macro", word);
    const passesNumber = ({ kind, text }: PlacedDeclaration): boolean =>
      kind === "macro" &&
      tokensOf(text).some((word) => old.textsOf("macro", word) && namesRelease(kind, word, old));
    for (const symbol of symbols) {
      const name = sourceNameOf(symbol)?.name ?? symbol;
      const places = this.#occurrences.get(name) ?? [];
      const words = places.flatMap(({ kind, text }) =>
        kind === "declaration" ? tokensOf(text) : [],
      );
      // Where a macro passes the number, it is known which: libjpeg's is that of its interface.
      if ([name, ...words].some(isVersionWord) && !places.some(passesNumber))
        return `the consumer may check it through ${name}`;
    }
    const sought = strings.filter((string) => !this.#accepted.has(string));
    const holder = linking.users.find(({ binary }) => {
      const bytes = sought.length > 0 ? readFileSync(binary.path) : undefined;
      return sought.some((string) => bytes?.includes(`${string}\0`));
    });
    return holder && `${holder.binary.path} may hold the old one`;
  }
}

export async function compareReleaseNumbers(change: ReleaseChange): Promise<Evidence[]> {
  const { old, next } = change;
  const now = numbersOf(next);
  const changed = [...numbersOf(old)].flatMap(([name, text]) =>
    now.get(name) === text ? [] : name,
  );
  const published = [...old.releases].filter((release) => !next.releases.has(release));
  if (changed.length + published.length === 0) return [];
  const finding = (name: string, how: string | undefined): Evidence[] =>
    how ? [unknown("changed-header", `The release number ${name} changed, and ${how}.`)] : [];
  const first = changed[0] ?? published[0];
  const mentions = change.mentions();
  if (typeof mentions === "string") return finding(first, mentions);
  const check = new ReleaseCheck(change, mentions);
  for (const name of changed) {
    const use = await check.useOf(name);
    if (use) return finding(name, use);
  }
  const strings = [...published, ...changed.flatMap((name) => stringOf(name, old) ?? [])];
  const values = changed.flatMap((name) => spellingsOf(valuesOf(name, old), valuesOf(name, next)));
  const generated = values.find((value) => mentions.has("number", value));
  return finding(
    first,
    check.useBesideHeaders(strings) ??
      (generated && `a script may have put the ${generated} into the consumer's code or options`),
  );
}
