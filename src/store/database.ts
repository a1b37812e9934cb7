import { closeSync, fstatSync, openSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { removeUnfinishedWrites } from "../system/atomic-file.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import type { Lock } from "../system/lock.ts";
import { pausePoint } from "../system/pause-point.ts";
import {
  areSound,
  DATABASE_VERSION,
  parseDatabase,
  serializeDatabase,
  type DatabaseContents,
  type DatabaseEntry,
} from "./database-file.ts";
import { Mentions } from "./mentions.ts";
import { SpaceReserve } from "./space-reserve.ts";
import { writeStoreFile } from "./store-file.ts";

export type Entries = Map<string, DatabaseEntry>;

interface Snapshot extends DatabaseContents {
  readonly stamp: string;
  /** Whether all of the text is known to be sound. */
  readonly verified: boolean;
}

interface PendingChange {
  readonly change: (entries: Entries) => void;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

export const databaseDirectory = (root: string): string => `${root}/.spack-db`;

function ifPresent<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (hasErrorCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

/**
 * The index of one install tree. Reading takes no lock: the file is only ever replaced by rename,
 * so a reader sees one whole version of it.
 */
export class Database {
  readonly path: string;
  readonly reserve: SpaceReserve;
  readonly mentions = new Mentions();
  readonly #verifierPath: string;
  #snapshot: Snapshot | undefined;
  #pending: PendingChange[] = [];
  #byName:
    { of: ReadonlyMap<string, DatabaseEntry>; groups: Map<string, DatabaseEntry[]> } | undefined;

  constructor(readonly root: string) {
    this.path = join(databaseDirectory(root), "index.json");
    this.#verifierPath = join(databaseDirectory(root), "index_verifier");
    this.reserve = new SpaceReserve(join(databaseDirectory(root), "tspack", "reserve"));
  }

  /** The records as last read. The same map is returned until they change. */
  get entries(): ReadonlyMap<string, DatabaseEntry> {
    return (this.#snapshot ?? this.#read(false)).entries;
  }

  /** A solve asks for hundreds of names, so the records are sorted into groups once. */
  entriesNamed(name: string): readonly DatabaseEntry[] {
    const { entries } = this;
    if (this.#byName?.of !== entries) {
      const groups = new Map<string, DatabaseEntry[]>();
      entries.forEach((entry) => {
        const group = groups.get(entry.name);
        if (group) group.push(entry);
        else groups.set(entry.name, [entry]);
      });
      this.#byName = { of: entries, groups };
    }
    return this.#byName.groups.get(name) ?? [];
  }

  /** Takes in what other processes have written. */
  refresh(): void {
    if (this.#snapshot) this.#read(false);
  }

  /** Fails, before any work is done, if the file could not be written back. */
  checkWritable(): void {
    const { version } = this.#read(true);
    if (version === DATABASE_VERSION) return;
    throw new TspackError(
      "DATABASE_TOO_OLD",
      `The database ${this.path} has version ${version}, which tspack only reads.`,
      {
        hint: "Upgrade it with `reindex` (an older Spack cannot read it then), or use it as an upstream.",
      },
    );
  }

  /**
   * Edits the newest records and writes them. Changes that arrive together share one write, so one
   * that refuses must throw before it edits.
   */
  update(lock: () => Promise<Lock>, change: (entries: Entries) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.#pending.push({ change, resolve, reject }) === 1) void this.#flush(lock);
    });
  }

  /** Writes records that owe nothing to the file, which may be damaged or of an older version. */
  async replace(acquire: () => Promise<Lock>, build: () => Entries): Promise<void> {
    const lock = await acquire();
    try {
      this.#write(build());
    } finally {
      lock.release();
    }
  }

  async #flush(acquire: () => Promise<Lock>): Promise<void> {
    let lock: Lock | undefined;
    try {
      await new Promise(setImmediate);
      // Held from reading to renaming, so that two writers cannot drop each other's records.
      lock = await acquire();
      this.checkWritable();
      const entries = new Map(this.entries);
      const accepted = this.#pending.filter(({ change, reject }) => {
        try {
          change(entries);
          return true;
        } catch (error) {
          reject(error);
          return false;
        }
      });
      if (accepted.length > 0) this.#write(entries);
      for (const { resolve } of accepted) resolve();
    } catch (error) {
      for (const { reject } of this.#pending) reject(error);
    } finally {
      this.#pending = [];
      lock?.release();
    }
  }

  #write(entries: ReadonlyMap<string, DatabaseEntry>): void {
    removeUnfinishedWrites(this.#verifierPath);
    // Spack reads the index again only when the verifier changes. Written second, a crash between
    // the two would let a running Spack overwrite the new index with its old copy.
    writeStoreFile(this.#verifierPath, crypto.randomUUID(), { durable: false });
    pausePoint("database:before-write");
    writeStoreFile(this.path, () => serializeDatabase(entries.values()));
    pausePoint("database:after-write");
    this.#snapshot = { version: DATABASE_VERSION, entries, stamp: this.#stamp(), verified: true };
    this.reserve.cover(statSync(this.path).size);
  }

  #stamp(): string {
    // NFS answers `stat` from its cache, but asks the server when a file is opened.
    const descriptor = ifPresent(() => openSync(this.path, "r"));
    if (descriptor === undefined) return "";
    try {
      const { ino, size, mtimeMs } = fstatSync(descriptor);
      return [ifPresent(() => readFileSync(this.#verifierPath, "utf8")), ino, size, mtimeMs].join();
    } finally {
      closeSync(descriptor);
    }
  }

  #read(verify: boolean): Snapshot {
    // Taken first: a write between this and the read then only costs reading once more.
    const stamp = this.#stamp();
    const known = this.#snapshot;
    if (known?.stamp === stamp && (known.verified || !verify)) return known;
    if (known?.stamp === stamp && areSound(known.entries))
      return (this.#snapshot = { ...known, verified: true });
    const bytes = ifPresent(() => readFileSync(this.path));
    const contents = bytes
      ? parseDatabase(this.path, bytes, verify)
      : { version: DATABASE_VERSION, entries: new Map() };
    return (this.#snapshot = { ...contents, stamp, verified: verify });
  }
}
