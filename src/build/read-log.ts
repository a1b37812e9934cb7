import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { hasErrorCode, messageOf, TspackError } from "../system/errors.ts";

/** Below the longest string that V8 can make. */
const MOST_BYTES = 500 << 20;

/** The bytes of a log, whether or not it is compressed. A number is a file descriptor. */
export function readLogBytes(path: string | number): Buffer {
  try {
    const bytes = readFileSync(path);
    return bytes[0] === 0x1f && bytes[1] === 0x8b
      ? gunzipSync(bytes, { maxOutputLength: MOST_BYTES })
      : bytes;
  } catch (cause) {
    const reason = hasErrorCode(cause, "ENOENT") ? "there is no such file" : messageOf(cause);
    const name = typeof path === "number" ? "on standard input" : path;
    throw new TspackError("UNREADABLE_LOG", `Cannot read the log ${name}: ${reason}.`, { cause });
  }
}

/** A log as text. Of one that is too long for that, its end. */
export const readLog = (path: string | number): string =>
  readLogBytes(path).subarray(-MOST_BYTES).toString();
