/* Cuts the text of an index into its records as it streams by. It may be larger than any string. */
import { TspackError } from "../system/errors.ts";

export const INDEX_VERSION = 8;
const LARGEST_VALUE_BYTES = 32 << 20;
const [QUOTE, BACKSLASH, COLON, COMMA, OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] =
  Buffer.from('"\\:,{}[]');
/** The keys that lead from the top to the table of records. */
const RECORDS_PATH = "database.installs";

export const damagedIndex = (): TspackError =>
  new TspackError("BAD_CACHE_INDEX", "The index of the build cache is damaged.", {
    hint: "Its owner can make it anew with `tspack buildcache update-index`.",
  });

export function requireReadableIndex(version: number): void {
  if (!(version > INDEX_VERSION)) return;
  const message = `The index of the build cache has version ${version}, and tspack reads up to ${INDEX_VERSION}.`;
  throw new TspackError("CACHE_TOO_NEW", message, { hint: "A newer tspack may read it." });
}

/** Just past the string, object or list that starts at `start`, or -1 if it goes on beyond `bytes`. */
function endOfValue(bytes: Buffer, start: number): number {
  const { length } = bytes;
  for (let at = start, depth = 0; at < length;) {
    const byte = bytes[at++];
    if (byte === QUOTE) {
      for (let inner; at < length && (inner = bytes[at]) !== QUOTE;)
        at += inner === BACKSLASH ? 2 : 1;
      if (++at > length) break;
    } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) depth++;
    else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) depth--;
    if (depth === 0) return at;
  }
  return -1;
}

/** Gives `use` the hash and the JSON of each record. Whether that JSON is sound is for it to find. */
export async function forEachRecord(
  text: AsyncIterable<Buffer>,
  use: (hash: string, json: Buffer) => void,
): Promise<void> {
  const open: string[] = [];
  let [path, key] = ["", ""];
  let [isValueNext, hasRecords] = [false, false];
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of text) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let at = 0;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte <= 0x20) continue;
      if (byte === COLON || byte === COMMA) isValueNext = byte === COLON;
      else if (byte === CLOSE_OBJECT || (byte === OPEN_OBJECT && open.length < 3)) {
        if (byte === OPEN_OBJECT) open.push(key);
        else if (open.pop() === undefined) throw damagedIndex();
        path = open.slice(1).join(".");
        hasRecords ||= path === RECORDS_PATH;
        isValueNext = false;
      } else if (byte === QUOTE || byte === OPEN_OBJECT || byte === OPEN_LIST) {
        const end = endOfValue(bytes, at);
        if (end < 0) break;
        if (!isValueNext) key = bytes.toString("latin1", at + 1, end - 1);
        else if (path === RECORDS_PATH && byte === OPEN_OBJECT) use(key, bytes.subarray(at, end));
        else if (path === "database" && key === "version")
          requireReadableIndex(parseFloat(bytes.toString("latin1", at + 1, end - 1)));
        at = end - 1;
      } else if (!isValueNext) throw damagedIndex();
    }
    rest = bytes.subarray(at);
    if (rest.length > LARGEST_VALUE_BYTES) throw damagedIndex();
  }
  if (!hasRecords || open.length > 0 || rest.length > 0) throw damagedIndex();
}
