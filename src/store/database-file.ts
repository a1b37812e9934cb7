/* The text of `.spack-db/index.json`, split into records without being parsed. */
import type { NodeJson } from "../spec/spec-json.ts";
import { messageOf, TspackError } from "../system/errors.ts";

export const DATABASE_VERSION = 8;
const OLDEST_VERSION = 5;

export interface RecordJson {
  readonly spec: NodeJson;
  readonly ref_count?: number;
  readonly path?: string | null;
  readonly installed?: boolean;
  readonly explicit?: boolean;
  readonly installation_time?: number;
  readonly deprecated_for?: string | null;
}

export function damagedDatabase(path: string, reason: string): TspackError {
  return new TspackError("DATABASE_DAMAGED", `The database ${path} is damaged: ${reason}.`, {
    hint: "Restore the file from a backup, or rebuild it from the prefixes with `reindex`.",
  });
}

/** One record. It is parsed when first read, and written back as the bytes it came from. */
export class DatabaseEntry {
  #json: RecordJson | undefined;

  constructor(
    readonly hash: string,
    readonly name: string,
    private readonly file: { readonly path: string; readonly bytes: Buffer },
    private readonly start: number,
    private readonly end: number,
  ) {}

  static of(path: string, hash: string, json: RecordJson): DatabaseEntry {
    // An external's attributes could look like the start of a record. A space tells them apart.
    const bytes = Buffer.from(JSON.stringify(json).replaceAll('":{"spec":{', '": {"spec":{'));
    // In version 5 a node is an object whose one key is the name.
    const name = (json.spec as { name?: string }).name ?? Object.keys(json.spec)[0];
    const entry = new DatabaseEntry(hash, name, { path, bytes }, 0, bytes.length);
    entry.#json = json;
    return entry;
  }

  get json(): RecordJson {
    const { path, bytes } = this.file;
    try {
      return (this.#json ??= JSON.parse(
        bytes.toString("utf8", this.start, this.end),
      ) as RecordJson);
    } catch {
      throw damagedDatabase(path, `the record of ${this.name}/${this.hash} is not JSON`);
    }
  }

  get bytes(): Buffer {
    return this.file.bytes.subarray(this.start, this.end);
  }
}

export interface DatabaseContents {
  readonly version: number;
  readonly entries: ReadonlyMap<string, DatabaseEntry>;
}

const HEADER = `{"database":{"version":"${DATABASE_VERSION}","installs":{`;
const FOOTER = "}}}";
const HASH_LENGTH = 32;
/** What lies between a record's hash and its name. No JSON string can hold it: it has bare quotes. */
const MARKER = Buffer.from('":{"spec":{"name":"');
const QUOTE = 0x22;
const COMMA = 0x2c;

/**
 * Finds the records of a file laid out as Spack and tspack write it, by searching for bytes. That
 * is many times faster than parsing, and unlike a side index it cannot go stale.
 */
function scan(path: string, bytes: Buffer): Map<string, DatabaseEntry> | undefined {
  const last = bytes.length - FOOTER.length;
  if (bytes.toString("latin1", 0, HEADER.length) !== HEADER) return undefined;
  if (bytes.toString("latin1", last - 1) !== `}${FOOTER}`) return undefined;
  let marker = bytes.indexOf(MARKER);
  if (marker !== HEADER.length + 1 + HASH_LENGTH) return undefined;
  const file = { path, bytes };
  const entries = new Map<string, DatabaseEntry>();
  while (marker !== -1) {
    const nameStart = marker + MARKER.length;
    let nameEnd = nameStart;
    while (nameEnd < last && bytes[nameEnd] !== QUOTE) nameEnd++;
    const next = bytes.indexOf(MARKER, nameEnd);
    const end = next === -1 ? last : next - HASH_LENGTH - ',"'.length;
    if (next !== -1 && (bytes[end] !== COMMA || bytes[end + 1] !== QUOTE)) return undefined;
    const heading = bytes.toString("latin1", marker - HASH_LENGTH, nameEnd);
    const hash = heading.slice(0, HASH_LENGTH);
    const name = heading.slice(HASH_LENGTH + MARKER.length);
    entries.set(hash, new DatabaseEntry(hash, name, file, marker + '":'.length, end));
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
  const broken = records.find(([, record]) => typeof record?.spec !== "object" || !record.spec);
  if (broken) throw damagedDatabase(path, `the record ${broken[0]} has no spec`);
  return { version, records: records as [string, RecordJson][] };
}

/** With `verify` the whole text is checked, as it must be before it is written back. */
export function parseDatabase(path: string, bytes: Buffer, verify: boolean): DatabaseContents {
  const scanned = scan(path, bytes);
  if (scanned && !verify) return { version: DATABASE_VERSION, entries: scanned };
  const { version, records } = parseWhole(path, bytes);
  if (scanned?.size === records.length && records.every(([hash]) => scanned.has(hash))) {
    return { version, entries: scanned };
  }
  const entries = records.map(
    ([hash, json]) => [hash, DatabaseEntry.of(path, hash, json)] as const,
  );
  return { version, entries: new Map(entries) };
}

export function serializeDatabase(entries: Iterable<DatabaseEntry>): Buffer {
  const parts: Buffer[] = [Buffer.from(HEADER)];
  for (const { hash, bytes } of entries) {
    parts.push(Buffer.from(`${parts.length > 1 ? "," : ""}${JSON.stringify(hash)}:`), bytes);
  }
  return Buffer.concat([...parts, Buffer.from(FOOTER)]);
}
