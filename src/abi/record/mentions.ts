/*
 * No binary shows which macros and constants were compiled into it, so its build keeps a record of
 * what the compiled text mentions. It holds only checksums of the words, which give no source away.
 * Two words that share one can only make a verdict `unknown`.
 */
import { basename, join } from "node:path";
import { crc32 } from "node:zlib";
import { existsSync, readFileSync, writeFileSync } from "../../system/any-name-fs.ts";

/**
 * - word: one of the package's own text, or that the headers of two packages have.
 * - directive: a word or a file's name in a directive, of any header too.
 * - piece: what `##` may paste into a name.
 * - file: the last name of one that was read, and of what that links to.
 * - number: one that the build put into a file or an option.
 * - script: a word or a file's name in a script of the build, or in the recipe.
 * - release: a number in a script, or its first parts.
 * - asked: the stem of a name that a script has beside the word "version".
 * - inspected: a dependency of which the recipe reads more than its paths.
 */
export type MentionKind =
  "word" | "directive" | "piece" | "file" | "number" | "script" | "release" | "asked" | "inspected";

const recordPath = (prefix: string): string => join(prefix, ".spack", "mentions");
const checksumOf = (kind: string, text: string): number => crc32(`${kind} ${text}`);

export function saveMentions(prefix: string, found: Record<MentionKind, Iterable<string>>): void {
  const sums = Object.entries(found).flatMap(([kind, texts]) =>
    Array.from(texts, (text) => checksumOf(kind, text)),
  );
  const bytes = Buffer.alloc(4 * sums.length);
  for (const [at, sum] of Uint32Array.from(sums).sort().entries()) bytes.writeUInt32LE(sum, 4 * at);
  writeFileSync(recordPath(prefix), bytes);
}

function holds(record: Buffer, sum: number): boolean {
  for (let [low, high] = [0, record.length >> 2]; low < high;) {
    const middle = (low + high) >> 1;
    const found = record.readUInt32LE(4 * middle);
    if (found === sum) return true;
    if (found < sum) low = middle + 1;
    else high = middle;
  }
  return false;
}

const has = (record: Buffer, kind: MentionKind, text: string): boolean =>
  holds(record, checksumOf(kind, text));

const hasAny = (record: Buffer, kinds: readonly MentionKind[], text: string): boolean =>
  kinds.some((kind) => has(record, kind, text));

/** Whether two or more pieces spell `name`. Almost any code has every single letter, so only one may be used. */
function isPasted(record: Buffer, name: string, start = 0, letters = 1): boolean {
  for (let end = start + 1; end <= name.length - (start === 0 ? 1 : 0); end++) {
    const piece = name.slice(start, end);
    if (!has(record, "piece", piece)) continue;
    const left = letters - (/^[a-z]$/i.test(piece) ? 1 : 0);
    if (left >= 0 && (end === name.length || isPasted(record, name, end, left))) return true;
  }
  return false;
}

export class Mentions {
  constructor(private readonly records: readonly Buffer[]) {}

  /**
   * Whether a name of a library occurs anywhere but in that library's headers. If it read none of the
   * `files` that define the name, a package means its own, as with the PACKAGE_STRING of a config.h.
   */
  uses(name: string, files?: readonly string[]): boolean {
    return this.records.some(
      (one) =>
        (files?.some((file) => hasAny(one, ["file", "script"], basename(file))) ?? true) &&
        (hasAny(one, ["word", "script"], name) || isPasted(one, name)),
    );
  }

  /** Whether an #if, an #include or a script could have met a name or a file. */
  tests(name: string): boolean {
    return this.records.some((one) => hasAny(one, ["directive", "script"], name));
  }

  has(kind: MentionKind, text: string): boolean {
    return this.records.some((one) => has(one, kind, text));
  }
}

/** Says so if one of them has no record. */
export function readMentions(prefixes: readonly string[]): Mentions | string {
  const lacking = prefixes.find((prefix) => !existsSync(recordPath(prefix)));
  if (lacking) return `${lacking} has no record of the names that its build used`;
  return new Mentions(prefixes.map((prefix) => readFileSync(recordPath(prefix))));
}
