import type { DatabaseEntry } from "./database-file.ts";

type Entries = ReadonlyMap<string, DatabaseEntry>;

const REFERENCE = /(?:hash|deprecated_for)":"(\w+)"/g;
/** Making the index costs about as much as this many searches through all the text. */
const SEARCHES_WITHOUT_INDEX = 10;

/** Finds the records that hold a hash in any role, without parsing them. */
export class Mentions {
  #searches = 0;
  /** For each hash, the records that have held it at some time. */
  readonly #holders = new Map<string, string[]>();
  readonly #indexed = new WeakSet<Entries>();
  readonly #indexedText = new Map<string, string>();

  of(hash: string, entries: Entries): DatabaseEntry[] {
    const holds = (entry: DatabaseEntry): boolean =>
      entry.hash !== hash && entry.raw.includes(hash);
    if (this.#searches++ < SEARCHES_WITHOUT_INDEX) return [...entries.values()].filter(holds);
    if (!this.#indexed.has(entries)) entries.forEach((entry) => this.#index(entry));
    this.#indexed.add(entries);
    return [...new Set(this.#holders.get(hash))]
      .flatMap((holder) => entries.get(holder) ?? [])
      .filter(holds);
  }

  /** Must be told of each record that is put into a map that it has searched. */
  note(entry: DatabaseEntry, entries: Entries): void {
    if (this.#indexed.has(entries)) this.#index(entry);
  }

  #index({ hash, raw }: DatabaseEntry): void {
    if (this.#indexedText.get(hash) === raw) return;
    this.#indexedText.set(hash, raw);
    for (const [, held] of raw.matchAll(REFERENCE)) {
      if (held === hash) continue;
      const holders = this.#holders.get(held);
      if (holders) holders.push(hash);
      else this.#holders.set(held, [hash]);
    }
  }
}
