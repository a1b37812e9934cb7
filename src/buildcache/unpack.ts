import { createHash, hash, type Hash } from "node:crypto";
import { createReadStream, lstatSync, readFileSync, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { digestText, stampOf, type KnownDigests } from "../store/known-digests.ts";
import { extractTar, type EntryWriter } from "../system/archive-tar.ts";
import { ArchiveWriter, type ExpansionLimits, type FileSink } from "../system/archive-writer.ts";
import { hasErrorCode, messageOf, TspackError } from "../system/errors.ts";
import { defineFileJob } from "../system/file-threads.ts";
import { readTar } from "../system/tar-reader.ts";
import { BUILD_INFO_FILE, readBuildInfo, type BuildInfo } from "./build-info.ts";

export interface Unpacked {
  readonly info: BuildInfo;
  /** The names of its symbolic links to absolute paths. */
  readonly links: readonly string[];
  /** Those of its files that start with `#!`. */
  readonly scripts: ReadonlySet<string>;
  readonly digests: KnownDigests;
}

/** A smaller one is unpacked sooner than a thread starts. */
const LARGE_ARCHIVE_BYTES = 2 << 20;
const METADATA_FILE = /^(.+)\/\.spack\/(spec\.json|binary_distribution)$/;

/**
 * Whatever was pushed must install, be it a large file of zeros or a million links. So these lie
 * beyond what gzip can do: shrink bytes 1,032 times, and an entry's name to a few.
 */
const packageLimits = (archiveBytes: number): ExpansionLimits => ({
  bytes: Math.max(2 ** 34, archiveBytes * 1100),
  entries: Math.max(1_000_000, archiveBytes),
});

async function* gunzipped(
  path: string,
  chunkSize: number,
  signal: AbortSignal | undefined,
): AsyncGenerator<Buffer> {
  const source = createReadStream(path, { highWaterMark: chunkSize });
  for await (const chunk of pipeline(source, createGunzip({ chunkSize }), () => undefined)) {
    signal?.throwIfAborted();
    yield chunk as Buffer;
  }
}

/** Entries are named by the whole path of the old prefix. Its .spack folder sorts near the start. */
async function archivedPrefix(path: string, signal: AbortSignal | undefined): Promise<string> {
  for await (const entry of readTar(gunzipped(path, 1 << 15, signal))) {
    const prefix = METADATA_FILE.exec(entry.path)?.[1];
    if (prefix !== undefined) return prefix;
  }
  throw new Error(`it is not a package, as it has no ${BUILD_INFO_FILE}`);
}

interface Findings {
  readonly links: string[];
  readonly scripts: Set<string>;
  readonly digests: Map<string, string>;
}

/** Looks at a file as it passes, so that no later step need read it again. */
function watched(name: string, sink: FileSink, size: number, found: Findings): FileSink {
  let [length, digest]: [number, Buffer?] = [0];
  let hasher: Hash | undefined;
  return {
    extendTo: sink.extendTo,
    write(chunk) {
      if (length === 0 && chunk[0] === 0x23 && (chunk[1] ?? 0x21) === 0x21) found.scripts.add(name);
      // Most files come in one piece, and a hasher costs more than hashing a small one.
      if (chunk.length === size) digest = hash("sha1", chunk, "buffer");
      else (hasher ??= createHash("sha1")).update(chunk);
      length += chunk.length;
      sink.write(chunk);
    },
    close: () =>
      sink.close((status) => {
        digest ??= (hasher ?? createHash("sha1")).digest();
        // The holes of a sparse file did not pass.
        if (status.size === length) found.digests.set(stampOf(name, status), digestText(digest));
      }),
  };
}

function below(archived: string, writer: ArchiveWriter, found: Findings): EntryWriter {
  const inside = (name: string): string => {
    if (name.startsWith(`${archived}/`)) return name.slice(archived.length + 1);
    throw new Error(`its entry "${name}" lies outside the package's prefix`);
  };
  return {
    directory(name) {
      const leadsToPrefix = `${archived}/`.startsWith(name.replace(/\/*$/, "/"));
      if (!leadsToPrefix) writer.directory(inside(name));
    },
    file: (name, mode, modified, size = 0) =>
      watched(inside(name), writer.file(inside(name), mode, modified, size), size, found),
    hardLink(name, target) {
      writer.hardLink(inside(name), inside(target));
      if (found.scripts.has(inside(target))) found.scripts.add(inside(name));
    },
    symbolicLink(name, target) {
      writer.symbolicLink(inside(name), target);
      if (target.startsWith("/")) found.links.push(inside(name));
    },
  };
}

async function extractPackage(
  [archive, prefix]: [string, string],
  signal?: AbortSignal,
): Promise<Findings> {
  const found: Findings = { links: [], scripts: new Set(), digests: new Map() };
  try {
    const archived = await archivedPrefix(archive, signal);
    const limits = packageLimits(statSync(archive).size);
    const writer = below(archived, new ArchiveWriter(prefix, limits), found);
    await extractTar(gunzipped(archive, 1 << 19, signal), writer);
    const statusOf = (name: string) => lstatSync(`${prefix}/${name}`, { throwIfNoEntry: false });
    if (!statusOf(".spack")?.isDirectory() || !statusOf(BUILD_INFO_FILE)?.isFile()) {
      throw new Error(`it is not a package, as it has no ${BUILD_INFO_FILE}`);
    }
  } catch (cause) {
    signal?.throwIfAborted();
    if (hasErrorCode(cause, "ENOSPC", "EDQUOT")) throw cause;
    throw new TspackError("BAD_ARCHIVE", `Cannot unpack the archive: ${messageOf(cause)}.`, {
      cause,
    });
  }
  return found;
}

const extraction = defineFileJob("unpack", extractPackage);

/** Unpacks a package into an empty prefix, and writes nowhere else. It is not yet relocated. */
export async function unpackPackage(
  archive: string,
  prefix: string,
  signal?: AbortSignal,
): Promise<Unpacked> {
  const isLarge = statSync(archive).size > LARGE_ARCHIVE_BYTES;
  const found = await (isLarge ? extraction.onThread : extraction.here)([archive, prefix], signal);
  return {
    info: await readBuildInfo(readFileSync(`${prefix}/${BUILD_INFO_FILE}`, "utf8")),
    ...found,
  };
}
