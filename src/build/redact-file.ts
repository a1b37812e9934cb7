import { createReadStream, createWriteStream, renameSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { temporarySibling } from "../system/atomic-file.ts";
import type { Redact } from "./secret-variables.ts";

const NEWLINE = 10;

/** Bytes that are not UTF-8 survive in every line that has nothing to hide. */
function redactLines(lines: Buffer, redact: Redact): Buffer {
  const text = lines.toString();
  if (redact(text) === text) return lines;
  const kept = lines
    .toString("latin1")
    .split(/(?<=\n)/)
    .map((line) => {
      const bytes = Buffer.from(line, "latin1");
      const [before, after] = [bytes.toString(), redact(bytes.toString())];
      return before === after ? bytes : Buffer.from(after);
    });
  return Buffer.concat(kept);
}

/** Cuts fall between lines, so never inside a secret. */
async function* redactedChunks(path: string, redact: Redact): AsyncGenerator<Buffer> {
  let unfinished: Buffer[] = [];
  for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>) {
    const end = chunk.lastIndexOf(NEWLINE) + 1;
    if (end > 0) {
      yield redactLines(Buffer.concat([...unfinished, chunk.subarray(0, end)]), redact);
      unfinished = [];
    }
    unfinished.push(chunk.subarray(end));
  }
  yield redactLines(Buffer.concat(unfinished), redact);
}

/** Copies a log of any size for others to read. `to` may be `from`, and is compressed if it ends in .gz. */
export async function copyRedacted(from: string, to: string, redact: Redact): Promise<void> {
  const temporary = temporarySibling(to);
  const [chunks, file] = [redactedChunks(from, redact), createWriteStream(temporary)];
  await (to.endsWith(".gz") && to !== from
    ? pipeline(chunks, createGzip(), file)
    : pipeline(chunks, file));
  renameSync(temporary, to);
}
