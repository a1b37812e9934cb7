import { isUtf8 } from "node:buffer";
import { constants } from "node:fs";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import { getFileNameLowLevel, open, type Entry, type Options, type ZipFile } from "yauzl";
import type { ArchiveWriter } from "./archive-writer.ts";
import { decodeName } from "./file-names.ts";

const LONGEST_LINK = 4096;

const MADE_ON_UNIX = 3;
const UNICODE_PATH_FIELD = 0x7075;

/** A Unix archiver stores a name's own bytes, where the format assumes code page 437. */
function nameOf(entry: Entry): string {
  const { versionMadeBy, generalPurposeBitFlag, fileNameRaw, extraFields } = entry;
  const isRaw =
    (versionMadeBy >> 8 === MADE_ON_UNIX || isUtf8(fileNameRaw)) &&
    !extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
  return isRaw
    ? decodeName(fileNameRaw).replaceAll("\\", "/")
    : getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
}

async function extractEntry(zip: ZipFile, entry: Entry, writer: ArchiveWriter): Promise<void> {
  const name = nameOf(entry);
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
  if (isLink) writer.symbolicLink(name, decodeName(Buffer.concat(target)));
}

export async function extractZip(
  path: string,
  writer: ArchiveWriter,
  signal?: AbortSignal,
): Promise<void> {
  const zip = await promisify<string, Options, ZipFile>(open)(path, {
    lazyEntries: true,
    decodeStrings: false,
  });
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
