/*
 * A consumer that asks for a name which the old release lacked, as `#ifdef API_HAS_X` or a test of
 * its configure script does, would compile to other code against the new one.
 */
import type { Linking } from "../linking/compare-linking.ts";
import { unknown, type Evidence } from "../prediction.ts";
import type { Mentions } from "../record/mentions.ts";
import type { Headers } from "./headers.ts";

/** include/api/new.h may be named api/new.h or new.h. */
const spellingsOf = (path: string): string[] =>
  path.split("/").map((_, at, parts) => parts.slice(at).join("/"));

export function compareNewNames(
  old: Headers,
  next: Headers,
  { usages }: Linking,
  mentionsOf: () => Mentions | string,
): Evidence[] {
  const isNew = (name: string): boolean => next.words.has(name) && !old.words.has(name);
  const macros = [...(next.declarations.get("macro")?.keys() ?? [])].filter(isNew);
  const names = [
    ...next.placed.flatMap(({ name, isMember }) => (isMember ? [] : name)),
    ...(next.declarations.get("enumerator")?.keys() ?? []),
    ...usages.flatMap(({ replacement }) => replacement.symbols.exports.map(({ name }) => name)),
  ].filter(isNew);
  const files = [...next.paths].filter((path) => !old.paths.has(path)).flatMap(spellingsOf);
  if (names.length + files.length === 0) return [];
  const mentions = mentionsOf();
  const finding = (name: string | undefined, how: string): Evidence[] =>
    name ? [unknown("changed-header", `${name} is new in the headers, and ${how}.`)] : [];
  // Only a macro is commonly there to be tested, and a new function alone would spare nobody.
  if (typeof mentions === "string") return finding(macros.at(0), mentions);
  const asked =
    names.find((name) => mentions.uses(name) || mentions.tests(name)) ??
    files.find((name) => mentions.tests(name));
  return finding(asked, "the consumer's build asked for it");
}
