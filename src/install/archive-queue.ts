import pLimit from "p-limit";

const DOWNLOADS_AT_ONCE = 6;

export interface QueuedArchive {
  /** As its manifest says. Layout 2 does not, and its archives count as empty. */
  readonly bytes: number;
  /** Gives the path of the checked file. */
  download(): Promise<string>;
}

interface Entry extends QueuedArchive {
  started?: Promise<string>;
  /** Set once a task waits for it. */
  onStart?: (path: Promise<string>) => void;
}

/** Downloads archives in the order of their tasks, and starts no more while those on the disk fill `room`. */
export class ArchiveQueue<Key> {
  readonly #entries = new Map<Key, Entry>();
  readonly #downloading = pLimit(DOWNLOADS_AT_ONCE);

  constructor(private readonly room: number) {}

  add(key: Key, archive: QueuedArchive): void {
    if (!this.#entries.has(key)) this.#entries.set(key, { ...archive });
    this.#advance();
  }

  /** The archive's room is free again when `work` ends, which must have removed the file. */
  async use<Result>(key: Key, work: (path: string) => Promise<Result>): Promise<Result> {
    const entry = this.#entries.get(key) as Entry;
    try {
      return await work(
        await new Promise<string>((resolve) => {
          entry.onStart = resolve;
          if (entry.started) resolve(entry.started);
          else this.#advance();
        }),
      );
    } finally {
      this.#entries.delete(key);
      this.#advance();
    }
  }

  /** Resolves once nothing more is written. */
  async settled(): Promise<void> {
    await Promise.allSettled(Array.from(this.#entries.values(), ({ started }) => started));
  }

  #advance(): void {
    const held = { all: 0, awaited: 0 };
    const count = ({ bytes, onStart }: Entry): void => {
      held.all += bytes;
      if (onStart) held.awaited += bytes;
    };
    for (const entry of this.#entries.values()) if (entry.started) count(entry);
    for (const entry of this.#entries.values()) {
      // A task that could go on must not wait for room that the archives of later tasks hold.
      if (entry.started || (entry.onStart ? held.awaited : held.all) > this.room) continue;
      entry.started = this.#downloading(() => entry.download());
      // The task that uses it hears of a failure.
      entry.started.catch(() => undefined);
      entry.onStart?.(entry.started);
      count(entry);
    }
  }
}
