/*
 * A cache's index as it is kept on this machine, so that one spec is read without the rest. The file
 * holds the records' JSON, then a row for each record, sorted by name, then a table of where each
 * name's rows are, and last the length of that table.
 */
import { writeFileSync } from "node:fs";
import { isObject } from "../spec/read-node.ts";
import type { IndexRecord } from "./documents.ts";
import { damagedIndex, forEachRecord } from "./index-records.ts";

/** Raise it with any change to the file's layout. */
export const COPY_FORMAT = "2";
export const LENGTH_DIGITS = 12;
export const HASH_LENGTH = 32;
/** Where the fields of a row are, after the hash: whether it is held, and its JSON's place. */
export const [HELD_AT, START_AT, LENGTH_AT, ROW_BYTES] = [32, 33, 39, 43];

export type Extent = readonly [start: number, length: number];

const BUFFER_BYTES = 1 << 20;
const FIRST_ROWS = 4;
/** The ends of a record as Spack and tspack write it, with or without spaces. */
const USUAL_START = /^\{\s*"spec":\s*\{\s*"name":\s*"([\w.+-]+)"/;
const USUAL_END = /[,{]\s*"in_buildcache":\s*(true|false)\s*\}$/;
const END_BYTES = 128;

/** Parsing all of each record would take four times as long as the rest of the work. */
export function summarise(json: Buffer): { name: unknown; isHeld: boolean } {
  const name = USUAL_START.exec(json.toString("latin1", 0, END_BYTES))?.[1];
  const held = USUAL_END.exec(json.toString("latin1", Math.max(0, json.length - END_BYTES)))?.[1];
  if (name && held) return { name, isHeld: held === "true" };
  const { spec, in_buildcache: isHeld } = parseRecord(json);
  return { name: isObject(spec) && spec.name, isHeld: Boolean(isHeld) };
}

export function parseRecord(json: Buffer): IndexRecord {
  try {
    return JSON.parse(json.toString()) as IndexRecord;
  } catch {
    throw damagedIndex();
  }
}

/** Its memory grows by one row for each record, however large the records are. */
export async function writeIndexCopy(text: AsyncIterable<Buffer>, file: number): Promise<void> {
  const pending = Buffer.allocUnsafe(BUFFER_BYTES);
  let [position, pendingBytes] = [0, 0];
  function flush(): void {
    writeFileSync(file, pending.subarray(0, pendingBytes));
    pendingBytes = 0;
  }
  function append(bytes: Buffer): Extent {
    if (pendingBytes + bytes.length > BUFFER_BYTES) flush();
    if (bytes.length > BUFFER_BYTES) writeFileSync(file, bytes);
    else pendingBytes += bytes.copy(pending, pendingBytes);
    return [(position += bytes.length) - bytes.length, bytes.length];
  }

  const rowsByName = new Map<string, { rows: Buffer; used: number }>();
  await forEachRecord(text, (hash, json) => {
    const { name, isHeld } = summarise(json);
    if (typeof name !== "string" || hash.length !== HASH_LENGTH) return;
    let own = rowsByName.get(name);
    if (!own) rowsByName.set(name, (own = { rows: Buffer.alloc(FIRST_ROWS * ROW_BYTES), used: 0 }));
    if (own.used === own.rows.length) own.rows = Buffer.concat([own.rows], 2 * own.used);
    const [start, length] = append(json);
    own.rows.write(hash, own.used, "latin1");
    own.rows[own.used + HELD_AT] = Number(isHeld);
    own.rows.writeUIntLE(start, own.used + START_AT, LENGTH_AT - START_AT);
    own.rows.writeUInt32LE(length, own.used + LENGTH_AT);
    own.used += ROW_BYTES;
  });
  const table = [...rowsByName].map(([name, { rows, used }]) => [
    name,
    append(rows.subarray(0, used)),
  ]);
  const [, length] = append(Buffer.from(JSON.stringify(table)));
  append(Buffer.from(String(length).padEnd(LENGTH_DIGITS)));
  flush();
}
