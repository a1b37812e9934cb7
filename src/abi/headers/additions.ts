/* Whether something that is new in the headers leaves the meaning of all the old as it was. */
import { basename } from "node:path";
import { isName, tokensOf } from "./header-tokens.ts";
import type { Headers, PlacedDeclaration } from "./headers.ts";

const GUARD = /_(H|HH|HPP|HXX|INCLUDED)_*$/i;
const OF_THE_COMPILER = /^(defined|__cplusplus)$/;

/** The file of an #include, as in "sys/types.h". */
const includedBy = ({ kind, text }: PlacedDeclaration): string | undefined =>
  kind === "directive" ? /^include["<](.+)[">]$/.exec(text.replaceAll(" ", ""))?.[1] : undefined;

/** EIGEN for EIGEN_MAX_ALIGN_BYTES and Eigen/Core. Nothing for a name of the system's, such as _TIME_BITS. */
const stemOf = (name: string): string => (/^[a-z]*/i.exec(name)?.[0] ?? "").toUpperCase();

/** As in `#ifndef PATH_MAX`, `#define PATH_MAX 1024`, which yields to any other definition. */
const isFallback = ({ kind, name, text, exact }: PlacedDeclaration): boolean =>
  kind === "macro" &&
  text !== "" &&
  !GUARD.test(name) &&
  new RegExp(`(ifndef|! defined( \\()?) ${name}\\b`).test(exact);

export class Additions {
  /** Those of the files that the headers take from other packages and the system. */
  readonly #foreignStems: ReadonlySet<string>;
  readonly #ownStems: ReadonlySet<string>;
  /** Whether an #if tests a macro that some other header could define. */
  readonly #testsForeign: boolean;
  readonly #includesNewFile: boolean;
  /** The words of the code that a consumer compiles, but for the names that it defines. */
  readonly #calledInline = new Set<string>();

  constructor(
    private readonly old: Headers,
    private readonly next: Headers,
  ) {
    const isOwn = (file: string): boolean => next.fileNames.has(basename(file));
    this.#foreignStems = new Set(
      next.placed
        .flatMap((one) => includedBy(one) ?? [])
        .filter((file) => !isOwn(file))
        .map(stemOf),
    );
    this.#ownStems = new Set([...old.fileNames, ...old.placed.map(({ name }) => name)].map(stemOf));
    this.#testsForeign =
      old.placed.some(isFallback) ||
      [...old.testedWords].some(
        (word) => isName(word) && !OF_THE_COMPILER.test(word) && !old.textsOf("macro", word),
      );
    this.#includesNewFile = next.placed.some((one) => {
      const file = old.paths.has(one.path) && includedBy(one);
      return !!file && isOwn(file) && !old.fileNames.has(basename(file));
    });
    for (const { kind, name, text } of old.placed) {
      const words = kind === "declaration" ? tokensOf(/=.*/.exec(text)?.[0] ?? "") : tokensOf(text);
      const own = kind === "macro" ? -1 : words.indexOf(name);
      for (const [at, word] of words.entries()) if (at !== own) this.#calledInline.add(word);
    }
  }

  isNewName(word: string): boolean {
    return isName(word) && !this.old.words.has(word);
  }

  /** A macro may also be meant for a header of another package, which is not compared. */
  allowsMacro(name: string): boolean {
    const stem = stemOf(name);
    const isOwn = stem !== "" && this.#ownStems.has(stem) && !this.#foreignStems.has(stem);
    return this.isNewName(name) && (this.#foreignStems.size === 0 || isOwn || GUARD.test(name));
  }

  /** A new overload may be the better match for a call in the old headers. */
  allowsFunction(name: string): boolean {
    return !this.#calledInline.has(name);
  }

  allowsDirective(directive: PlacedDeclaration): boolean {
    const [word, name] = tokensOf(directive.text);
    if (word === "undef") return this.allowsMacro(name);
    if (!this.old.paths.has(directive.path) && !this.#includesNewFile) return true;
    const file = basename(includedBy(directive) ?? "");
    return (
      file !== "" &&
      !this.old.fileNames.has(file) &&
      (this.next.fileNames.has(file) || !this.#testsForeign)
    );
  }
}
