import { constants } from "node:fs";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import { open, type Entry, type Options, type ZipFile } from "yauzl";
import type { ArchiveWriter } from "./archive-writer.ts";

const LONGEST_LINK = 4096;

async function extractEntry(zip: ZipFile, entry: Entry, writer: ArchiveWriter): Promise<void> {
  const name = entry.fileName;
  if (name.endsWith("/")) return writer.directory(name);
  // Archives made on Unix keep the mode in the upper half; others leave that empty.
  const mode = entry.externalFileAttributes >>> 16 || 0o644;
  const contents = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
  const isLink = (mode & constants.S_IFMT) === constants.S_IFLNK;
  if (isLink && entry.uncompressedSize > LONGEST_LINK)
    throw new Error(`"${name}" is no valid link`);
  const target: Buffer[] = [];
  const sink = isLink
    ? undefined
    : writer.file(name, mode, entry.getLastModDate(), entry.uncompressedSize);
  try {
    for await (const chunk of contents as AsyncIterable<Buffer>) {
      if (sink) sink.write(chunk);
      else target.push(chunk);
    }
  } finally {
    sink?.close();
  }
  if (isLink) writer.symbolicLink(name, Buffer.concat(target).toString());
}

export async function extractZip(
  path: string,
  writer: ArchiveWriter,
  signal?: AbortSignal,
): Promise<void> {
  const zip = await promisify<string, Options, ZipFile>(open)(path, { lazyEntries: true });
  try {
    await new Promise((resolve, reject) => {
      zip.on("error", reject).on("end", resolve);
      zip.on("entry", (entry: Entry) => {
        extractEntry(zip, entry, writer)
          .then(() => {
            signal?.throwIfAborted();
            zip.readEntry();
          })
          .catch(reject);
      });
      zip.readEntry();
    });
  } finally {
    zip.close();
  }
}
