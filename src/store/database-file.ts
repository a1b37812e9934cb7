/* The text of `.spack-db/index.json`, split into records without being parsed. */
import { isObject } from "../spec/read-node.ts";
import type { NodeJson } from "../spec/spec-json.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import { inPieces } from "../system/in-pieces.ts";

export const DATABASE_VERSION = 8;
const OLDEST_VERSION = 5;

/** All of a record but its node. */
export interface RecordState {
  readonly ref_count?: number;
  readonly path?: string | null;
  readonly installed?: boolean;
  readonly explicit?: boolean;
  readonly installation_time?: number;
  readonly deprecated_for?: string | null;
}

export interface RecordJson extends RecordState {
  readonly spec: NodeJson;
}

function damagedDatabase(path: string, reason: string): TspackError {
  return new TspackError("DATABASE_DAMAGED", `The database ${path} is damaged: ${reason}.`, {
    hint: "Restore the file from a backup, or rebuild it from the prefixes with `reindex`.",
  });
}

/** Spack and tspack write the node first, and this after it. */
const STATE_START = ',"ref_count":';
const PLAINLY_INSTALLED = /,"installed":true,[^{}]*\}$/;
const STATE_TAIL = 120;

/** One record. It is parsed when first read, and written back as the bytes it came from. */
export class DatabaseEntry {
  #json: RecordJson | undefined;
  #state: RecordState | undefined;

  constructor(
    readonly hash: string,
    readonly name: string,
    /** One character for each byte of the file: decoding waits until the record is read. */
    readonly raw: string,
    /** Of the file, for messages. */
    private readonly path: string,
  ) {}

  static of(path: string, hash: string, json: RecordJson): DatabaseEntry {
    // An external's attributes could look like the start of a record. A space tells them apart.
    const text = JSON.stringify(json).replaceAll('":{"spec":{', '": {"spec":{');
    // In version 5 a node is an object whose one key is the name.
    const name = (json.spec as { name?: string }).name ?? Object.keys(json.spec)[0];
    const entry = new DatabaseEntry(hash, name, Buffer.from(text).toString("latin1"), path);
    entry.#json = json;
    return entry;
  }

  get json(): RecordJson {
    return (this.#json ??= this.#parse(this.raw) as RecordJson);
  }

  /** Like `json`, but not kept: a walk through a large store would fill memory. */
  peek(): RecordJson {
    return this.#json ?? (this.#parse(this.raw) as RecordJson);
  }

  /** Cheaper than `json`, of which the node is nine tenths. */
  get state(): RecordState {
    if (this.#json) return this.#json;
    if (this.#state) return this.#state;
    const start = this.raw.lastIndexOf(STATE_START);
    const followsNode = start !== -1 && this.raw[start - 1] === "}";
    return followsNode ? (this.#state = this.#parse(`{${this.raw.slice(start + 1)}`)) : this.json;
  }

  /** Read without parsing where the text is plain, since a listing asks it of every record. */
  get installed(): boolean {
    return PLAINLY_INSTALLED.test(this.raw.slice(-STATE_TAIL)) || Boolean(this.state.installed);
  }

  #parse(raw: string): RecordState {
    try {
      const text = /[\x80-\xff]/.test(raw) ? Buffer.from(raw, "latin1").toString() : raw;
      return JSON.parse(text) as RecordState;
    } catch {
      throw damagedDatabase(this.path, `the record of ${this.name}/${this.hash} is not JSON`);
    }
  }
}

export interface DatabaseContents {
  readonly version: number;
  readonly entries: ReadonlyMap<string, DatabaseEntry>;
}

const HEADER = `{"database":{"version":"${DATABASE_VERSION}","installs":{`;
const FOOTER = "}}}";
const HASH = /^\w+$/;
const HASH_LENGTH = 32;
/** What lies between a record's hash and its name. No JSON string can hold it: it has bare quotes. */
const MARKER = '":{"spec":{"name":"';

/**
 * Finds the records of a file laid out as Spack and tspack write it, by searching for text. That
 * is many times faster than parsing, and unlike a side index it cannot go stale.
 */
function scan(path: string, raw: string): Map<string, DatabaseEntry> | undefined {
  if (!raw.startsWith(HEADER) || !raw.endsWith(`}${FOOTER}`)) return undefined;
  let marker = raw.indexOf(MARKER);
  if (marker !== HEADER.length + 1 + HASH_LENGTH || raw[HEADER.length] !== '"') return undefined;
  const entries = new Map<string, DatabaseEntry>();
  while (marker !== -1) {
    const nameStart = marker + MARKER.length;
    const next = raw.indexOf(MARKER, nameStart);
    const end = next === -1 ? raw.length - FOOTER.length : next - HASH_LENGTH - ',"'.length;
    if (next !== -1 && !raw.startsWith('},"', end - 1)) return undefined;
    const hash = raw.slice(marker - HASH_LENGTH, marker);
    const name = raw.slice(nameStart, raw.indexOf('"', nameStart));
    entries.set(hash, new DatabaseEntry(hash, name, raw.slice(marker + '":'.length, end), path));
    marker = next;
  }
  return entries;
}

interface DatabaseJson {
  readonly database?: { version?: unknown; installs?: Record<string, RecordJson | null> };
}

function parseWhole(
  path: string,
  bytes: Buffer,
): { version: number; records: [string, RecordJson][] } {
  let json: DatabaseJson | null;
  try {
    json = JSON.parse(bytes.toString()) as DatabaseJson | null;
  } catch (error) {
    throw damagedDatabase(path, `it is not JSON (${messageOf(error).split("\n")[0]})`);
  }
  const { version: written, installs } = json?.database ?? {};
  const version = parseFloat(String(written));
  if (Number.isNaN(version)) throw damagedDatabase(path, "it has no version");
  if (version > DATABASE_VERSION || version < OLDEST_VERSION) {
    const isNewer = version > DATABASE_VERSION;
    throw new TspackError(
      isNewer ? "DATABASE_TOO_NEW" : "DATABASE_TOO_OLD",
      `The database ${path} has version ${String(written)}; tspack reads ${OLDEST_VERSION} to ${DATABASE_VERSION}.`,
      {
        hint: isNewer
          ? "A newer program wrote it. Update tspack, or set config:install_tree:root to another folder."
          : "Rebuild it from the prefixes with `reindex`.",
      },
    );
  }
  if (typeof installs !== "object" || !installs) throw damagedDatabase(path, "it has no installs");
  const records = Object.entries(installs);
  const broken = records.find(([hash, record]) => !HASH.test(hash) || !isObject(record?.spec));
  if (broken) throw damagedDatabase(path, `the record ${broken[0]} has no valid hash or spec`);
  return { version, records: records as [string, RecordJson][] };
}

/** Whether scanned records make a sound file. One at a time, they take no memory to check. */
export function areSound(entries: ReadonlyMap<string, DatabaseEntry>): boolean {
  try {
    for (const { hash, raw } of entries.values()) {
      if (!HASH.test(hash) || !isObject((JSON.parse(raw) as RecordJson).spec)) return false;
    }
    return true;
  } catch {
    return false;
  }
}

/** With `verify` the whole text is checked, as it must be before it is written back. */
export function parseDatabase(path: string, bytes: Buffer, verify: boolean): DatabaseContents {
  const scanned = scan(path, bytes.toString("latin1"));
  if (scanned && (!verify || areSound(scanned)))
    return { version: DATABASE_VERSION, entries: scanned };
  const { version, records } = parseWhole(path, bytes);
  const entries = records.map(
    ([hash, json]) => [hash, DatabaseEntry.of(path, hash, json)] as const,
  );
  return { version, entries: new Map(entries) };
}

function* textOf(entries: Iterable<DatabaseEntry>): Iterable<string> {
  let comma = "";
  yield HEADER;
  for (const { hash, raw } of entries) {
    yield `${comma}"${hash}":`;
    yield raw;
    comma = ",";
  }
  yield FOOTER;
}

export const serializeDatabase = (entries: Iterable<DatabaseEntry>): Iterable<Buffer> =>
  inPieces(textOf(entries));
