import { createReadStream, statSync } from "node:fs";
import { basename } from "node:path";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { extractTar } from "./archive-tar.ts";
import {
  ArchiveWriter,
  expandsTooFar,
  expansionLimits,
  type ExpansionLimits,
} from "./archive-writer.ts";
import { hasErrorCode, messageOf, TspackError } from "./errors.ts";
import { readHead } from "./file-head.ts";
import { isTarHeader } from "./tar-reader.ts";

export interface ExtractOptions {
  /** The name that the file was published under, when `path` does not show it. */
  readonly name?: string;
  readonly limits?: ExpansionLimits;
  readonly signal?: AbortSignal;
}

/** By the hexadecimal form of a file's first bytes: names lie, as servers repack and rename. */
const DECOMPRESSORS: Readonly<Record<string, string>> = {
  "425a68": "bzip2",
  fd377a585a00: "xz",
  "28b52ffd": "zstd",
  "4c5a4950": "lzip",
  "1f9d": "gzip",
};
const GZIP = "1f8b";
const ZIP = /^504b(0304|0506)/;
const TAR_BLOCK = 512;
const CHUNK_BYTES = 1 << 18;

const signatureOf = (path: string): string => readHead(path, 8).toString("hex");

async function* throughProgram(program: string, path: string): AsyncGenerator<Buffer> {
  const { execa } = await import("execa");
  const child = execa(program, ["-dc"], {
    inputFile: path,
    buffer: { stdout: false },
    reject: false,
    cleanup: false,
  });
  try {
    yield* child.stdout as AsyncIterable<Buffer>;
    const { failed, code, stderr } = await child;
    if (code === "ENOENT")
      throw new Error(`that needs the program ${program}, which is not on PATH`);
    if (failed) throw new Error(stderr.trim() || `${program} was stopped`);
  } finally {
    child.kill();
  }
}

/** Undefined for a file that is not compressed. */
function decompressed(path: string, signature: string): AsyncIterable<Buffer> | undefined {
  if (signature.startsWith(GZIP)) {
    const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
    return pipeline(createReadStream(path), gunzip, () => undefined);
  }
  const known = Object.keys(DECOMPRESSORS).find((start) => signature.startsWith(start));
  return known === undefined ? undefined : throughProgram(DECOMPRESSORS[known], path);
}

/** Reads the first block ahead, and returns it with the whole stream. */
async function peek(
  source: AsyncIterable<Buffer>,
  limits: ExpansionLimits,
  signal: AbortSignal | undefined,
): Promise<[head: Buffer, all: AsyncIterable<Buffer>]> {
  const iterator = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < TAR_BLOCK) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* all(): AsyncGenerator<Buffer> {
    try {
      yield head;
      // Padding and entries that are passed over are never written, but take time all the same.
      let room = limits.bytes + limits.entries * 2 * TAR_BLOCK;
      for await (const chunk of { [Symbol.asyncIterator]: () => iterator }) {
        signal?.throwIfAborted();
        if ((room -= chunk.length) < 0) throw expandsTooFar(limits);
        yield chunk;
      }
    } finally {
      await iterator.return?.();
    }
  }
  return [head, all()];
}

async function extract(
  path: string,
  writer: ArchiveWriter,
  options: ExtractOptions,
): Promise<void> {
  const { name = basename(path), signal } = options;
  const signature = signatureOf(path);
  if (ZIP.test(signature)) {
    return (await import("./archive-zip.ts")).extractZip(path, writer, signal);
  }
  const compressed = decompressed(path, signature);
  const [head, chunks] = await peek(compressed ?? createReadStream(path), writer.limits, signal);
  if (isTarHeader(head)) return extractTar(chunks, writer);
  const isLoneFile = compressed && !/\.(tar\.\w+|t[gbx]z2?)$/i.test(name);
  const sink = isLoneFile && writer.file(name.replace(/\.\w{1,3}$/, ""), 0o644, undefined);
  try {
    for await (const chunk of chunks) {
      if (!sink) throw new Error("it is not a tar or zip archive");
      sink.write(chunk);
    }
  } finally {
    if (sink) sink.close();
  }
}

/**
 * Unpacks a zip file, a tar file (plain, gz, bz2, xz, zst, lz or Z) or one compressed file into
 * `directory`, and never writes outside that. After a failure the caller removes the folder.
 */
export async function extractArchive(
  path: string,
  directory: string,
  options: ExtractOptions = {},
): Promise<void> {
  const writer = new ArchiveWriter(
    directory,
    options.limits ?? expansionLimits(statSync(path).size),
  );
  try {
    await extract(path, writer, options);
  } catch (cause) {
    options.signal?.throwIfAborted();
    if (hasErrorCode(cause, "ENOSPC", "EDQUOT")) throw cause;
    const message = `Cannot unpack ${options.name ?? path}: ${messageOf(cause)}.`;
    throw new TspackError("BAD_ARCHIVE", message, { cause });
  }
}
