import type { ArchiveWriter } from "./archive-writer.ts";
import { readTar, type TarEntry } from "./tar-reader.ts";

const FILE_TYPES = ["File", "ContiguousFile", "SparseFile"];

export type EntryWriter = Pick<ArchiveWriter, "directory" | "file" | "symbolicLink" | "hardLink">;

async function extractFile(entry: TarEntry, writer: EntryWriter): Promise<void> {
  const storedBytes = entry.extents.reduce((sum, { length }) => sum + length, 0);
  const sink = writer.file(entry.path, entry.mode, entry.modified, storedBytes);
  try {
    for (const { offset, length } of entry.extents) {
      sink.extendTo(offset);
      await entry.read(length, sink.write);
    }
    sink.extendTo(entry.size);
  } finally {
    sink.close();
  }
}

/** Unpacks an uncompressed tar stream. Devices and pipes are left out: sources need none. */
export async function extractTar(
  chunks: AsyncIterable<Buffer>,
  writer: EntryWriter,
): Promise<void> {
  for await (const entry of readTar(chunks)) {
    const { type, path, linkpath } = entry;
    if (type === "Directory" || type === "GNUDumpDir") writer.directory(path);
    else if (type === "SymbolicLink") writer.symbolicLink(path, linkpath);
    else if (type === "Link") writer.hardLink(path, linkpath);
    else if (FILE_TYPES.includes(type)) await extractFile(entry, writer);
  }
}
