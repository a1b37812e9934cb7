/*
 * A consumer that asks for a name which the old release lacked, as `#ifdef API_HAS_X` or a test of
 * its configure script does, would compile to other code against the new one.
 */
import type { Linking } from "../linking/compare-linking.ts";
import { unknown, type Evidence } from "../prediction.ts";
import type { Mentions } from "../record/mentions.ts";
import type { HeaderKind, Headers } from "./headers.ts";
import { sourceNameOf } from "./symbol-names.ts";

/** include/api/new.h may be named api/new.h or new.h. */
const spellingsOf = (path: string): string[] =>
  path.split("/").map((_, at, parts) => parts.slice(at).join("/"));

const DECLARED_KINDS = ["type", "typedef", "enum", "constant", "inline function"] as const;

const isFree = (name: string, { placed }: Headers): boolean =>
  placed.some(
    ({ kind, text, isMember }) =>
      kind === "declaration" && !isMember && text.includes(` ${name} (`),
  );

export function compareNewNames(
  old: Headers,
  next: Headers,
  { usages }: Linking,
  newFiles: readonly string[],
  mentionsOf: () => Mentions | string,
): Evidence[] {
  const newOf = (kind: HeaderKind): string[] =>
    [...(next.declarations.get(kind)?.keys() ?? [])].filter((name) => !old.textsOf(kind, name));
  const isGlobal = new Set(next.placed.flatMap(({ name, isMember }) => (isMember ? [] : name)));
  const exported = usages.flatMap(({ original, replacement }) => {
    const known = new Set(original.symbols.exports.map(({ name }) => name));
    return replacement.symbols.exports.flatMap(({ name }) => {
      const plain = known.has(name) ? undefined : sourceNameOf(name)?.name;
      // A new overload or method has a name that any code may mention.
      return plain === name || (plain && !old.words.has(plain) && isFree(plain, next)) ? plain : [];
    });
  });
  const names = [
    ...newOf("macro"),
    ...newOf("enumerator"),
    ...DECLARED_KINDS.flatMap(newOf).filter((name) => isGlobal.has(name)),
    ...exported,
  ];
  const files = [...next.paths]
    .filter((path) => !old.paths.has(path))
    .concat(newFiles)
    .flatMap(spellingsOf);
  if (names.length + files.length === 0) return [];
  const mentions = mentionsOf();
  const finding = (name: string | undefined, how: string): Evidence[] =>
    name ? [unknown("changed-header", `${name} is new in the library, and ${how}.`)] : [];
  if (typeof mentions === "string") return finding(names.at(0) ?? files[0], mentions);
  const asked =
    names.find((name) => mentions.uses(name) || mentions.tests(name)) ??
    files.find((name) => mentions.tests(name));
  return finding(asked, "the consumer's build asked for it");
}
