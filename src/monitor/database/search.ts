/* The one rule by which every list is searched: each word must be found somewhere in the row. */
import { VersionSet } from "../../spec/version-set.ts";
import { Version } from "../../spec/version.ts";
import { TspackError } from "../../system/errors.ts";
import type { MonitorDatabase } from "./database.ts";
import { allOf, anyOf, badQuery, ifGiven, type Condition } from "./paging.ts";

const MOST_WORDS = 200;
/** Fewer characters would start some hash by chance. */
const SHORTEST_BARE_HASH = 4;
/** `zlib+shared` is two words. The page writes "…" where it has shortened a path. */
const WORD_BREAK = /\s+|…\/?|(?=[+~]\w)/;
/** As in a spec, what follows `^zlib` is said of it: `^zlib@1.3+shared target=zen2` is one word. */
const DEPENDENCY = /(\^\w[^\s^]*(?:\s+(?:[+~%]|\w+=)[^\s^]*)*)/;
/** `%gcc` or `target=zen2`. A bare `gcc` or `linux` would find every spec. */
const ATTRIBUTE = /^%\w|=/;
const PACKAGE = /^([^@/]*)(?:@([^/]*))?(?:\/([a-z\d]*))?$/i;

export interface Search {
  readonly search?: string;
  /** That of the dates in it. */
  readonly timeZone?: string;
}

/** A list writes commas between its items, and a reader may copy one. */
const wordsOf = (text: string): string[] =>
  text
    .split(WORD_BREAK)
    .map((word) => word.replace(/,$/, ""))
    .filter(Boolean);

const escaped = (text: string): string => text.replace(/[\\%_]/g, "\\$&");
const like = (column: string): string => `${column} LIKE ? ESCAPE '\\'`;

/** `places` gives the ways in which a row can have a word. */
export function searchFor(
  text: string | undefined,
  places: (word: string) => Condition[],
): Condition[] {
  const parts = text?.split(DEPENDENCY) ?? [];
  const words = [...new Set(parts.flatMap((part, at) => (at % 2 ? part : wordsOf(part))))];
  if (parts.flatMap(wordsOf).length > MOST_WORDS)
    throw badQuery(`A search may have ${MOST_WORDS} words.`);
  return words.map((word) => anyOf(places(word)));
}

/** The word is part of one of these columns, in any case. */
export const inText = (word: string, ...columns: string[]): Condition =>
  ifGiven(`%${escaped(word)}%`, columns.map(like).join(" OR "))[0];

/** `column` is among what `select` gives for the rows that meet the condition. */
export const among = (column: string, select: string, [sql, ...values]: Condition): Condition => [
  `${column} IN (${select} WHERE ${sql})`,
  ...values,
];

/** Text that is no version is in no range. */
function isWithin(version: string, range: string): boolean {
  try {
    return VersionSet.parse(range).contains(Version.parse(version));
  } catch (error) {
    if (error instanceof TspackError) return false;
    throw error;
  }
}

/**
 * The word names the package in a row of `table`, which has the columns name, version and hash.
 * It is part of a name or version, the start of a hash, or `NAME@VERSIONS/HASH` with any part left
 * out. Versions match as in a spec: `@1.2` finds 1.2.11 but not 1.20, and `@1.3:` is a range.
 */
function inName(database: MonitorDatabase, table: string, word: string): Condition {
  const [isPackage, name, versions, hash] = PACKAGE.exec(word) ?? [];
  if (!isPackage) return ["FALSE"];
  const startsHash = (start: string | undefined): Condition[] =>
    ifGiven(start?.toLowerCase(), "hash >= ? AND hash < ? || '~'");
  if (name === word) {
    const bareHash = word.length >= SHORTEST_BARE_HASH ? word : undefined;
    return anyOf([inText(word, "name", "version"), ...startsHash(bareHash)]);
  }
  const [named, ...values] = allOf([[like("name"), `%${escaped(name)}`], ...startsHash(hash)]);
  // Someone who is typing "1.2" comes by "1.".
  const range = versions?.replace(/[.,_-]$/, "");
  if (!range) return [named, ...values];
  const stored = database.all<{ version: string }>(
    `SELECT DISTINCT version FROM ${table} WHERE version IS NOT NULL AND ${named}`,
    ...values,
  );
  const found = stored
    .map(({ version }) => version)
    .filter((one) => one === versions || isWithin(one, range));
  return [
    `${named} AND version IN (SELECT value FROM json_each(?))`,
    ...values,
    JSON.stringify(found),
  ];
}

/** The word is in the variants and flags that follow `NAME@VERSION` in the column `spec`. */
export const inVariants = (word: string): Condition =>
  inText(word, word.includes("@") ? "substr(spec, instr(spec, '@') + 1)" : "spec");

/** The word is said of a row of `specs` itself. */
const inNode = (database: MonitorDatabase, word: string): Condition =>
  anyOf([
    inName(database, "specs", word),
    inVariants(word),
    among(
      "key",
      "SELECT node FROM spec_facts",
      anyOf([inText(word, "external"), ...(ATTRIBUTE.test(word) ? [inAttributes(word)] : [])]),
    ),
  ]);

/** A compiler is written with its languages, as in `%c,cxx=gcc`, and `%gcc` finds that too. */
const inAttributes = (word: string): Condition => inText(word.replace(/^%/, ""), "attributes");

/** The word describes a row of `specs`, or with "^" one of its dependencies at any depth. */
export function inSpec(database: MonitorDatabase, word: string): Condition {
  if (!DEPENDENCY.test(word)) return inNode(database, word);
  const [wanted, ...values] = allOf(wordsOf(word.slice(1)).map((one) => inNode(database, one)));
  return [
    `key IN (WITH RECURSIVE above(node) AS (
       SELECT parent FROM edges WHERE child IN (SELECT key FROM specs WHERE ${wanted})
       UNION SELECT parent FROM edges JOIN above ON child = node
     ) SELECT node FROM above)`,
    ...values,
  ];
}

/** The same for a table with the columns name, version and hash, whose specs may be unreported. */
export const inPackage = (database: MonitorDatabase, table: string, word: string): Condition =>
  anyOf([
    inName(database, table, word),
    among("hash", "SELECT hash FROM specs", inSpec(database, word)),
  ]);
