import { Parser, type ReadEntry } from "tar";
import type { ArchiveWriter, FileSink } from "./archive-writer.ts";

const FILE_TYPES = ["File", "OldFile", "ContiguousFile"];

export type EntryWriter = Pick<ArchiveWriter, "directory" | "file" | "symbolicLink" | "hardLink">;

/** Unpacks an uncompressed tar stream. Devices and pipes are left out: sources need none. */
export async function extractTar(
  chunks: AsyncIterable<Buffer>,
  writer: EntryWriter,
): Promise<void> {
  let open: FileSink | undefined;
  let failure: unknown;
  const close = (): void => {
    const sink = open;
    open = undefined;
    sink?.close();
  };
  // The parser calls back synchronously, and must not be unwound by an exception.
  const attempt = (action: () => void): void => {
    try {
      if (failure === undefined) action();
    } catch (error) {
      failure = error;
    }
  };
  const place = (entry: ReadEntry): void => {
    const { type, path, linkpath = "" } = entry;
    if (type === "Directory" || type === "GNUDumpDir") writer.directory(path);
    else if (type === "SymbolicLink") writer.symbolicLink(path, linkpath);
    else if (type === "Link") writer.hardLink(path, linkpath);
    else if (FILE_TYPES.includes(type)) {
      open = writer.file(path, entry.mode ?? 0o644, entry.mtime, entry.size);
      entry.on("end", () => attempt(close));
      entry.on("data", (chunk) => attempt(() => open?.write(chunk)));
    }
  };

  const parser = new Parser({ strict: true });
  parser.on("error", (error: unknown) => (failure ??= error));
  parser.on("ignoredEntry", ({ type, path }: ReadEntry) => {
    if (type === "SparseFile") failure ??= new Error(`"${path}" is a sparse file`);
  });
  parser.on("entry", (entry: ReadEntry) => {
    attempt(() => place(entry));
    entry.resume();
  });
  try {
    for await (const chunk of chunks) {
      parser.write(chunk);
      if (failure !== undefined) throw failure;
    }
    parser.end();
    if (failure !== undefined) throw failure;
  } finally {
    close();
  }
}
