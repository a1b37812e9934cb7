/* An installed prefix as Spack's archive, which also serves as a layer of a container image. */
import { createHash } from "node:crypto";
import { closeSync, readSync, type Stats } from "node:fs";
import { relative } from "node:path";
import {
  lstatSync,
  openSync,
  writeFileSync,
  readlinkSync,
  readdirSync,
} from "../system/any-name-fs.ts";
import { shareableIn } from "../store/environment-record.ts";
import { TspackError } from "../system/errors.ts";
import { defineFileJob } from "../system/file-threads.ts";
import type { ArchiveUse, PackedArchive } from "./binary-cache.ts";
import { BUILD_INFO_FILE, type Placement } from "./build-info.ts";
import { outermost } from "../elf/path-map.ts";
import { FileSniffer } from "./file-kind.ts";
import { BLOCKS_AT_ONCE, parallelGzip } from "./parallel-gzip.ts";
import { inBlocks, tarEnd, tarHeader, tarPadding } from "./tar-blocks.ts";

const READ_BYTES = 1 << 18;
/** A smaller prefix is packed sooner than a thread starts. */
const [LARGE_BYTES, LARGE_ENTRIES] = [8 << 20, 500];

function* entriesBelow(folder: string): Generator<[path: string, status: Stats]> {
  for (const name of readdirSync(folder).sort()) {
    const path = `${folder}/${name}`;
    const status = lstatSync(path, { throwIfNoEntry: false });
    if (!status) {
      throw new TspackError("CANNOT_PACK", `${path} vanished while it was read.`);
    }
    yield [path, status];
    if (status.isDirectory()) yield* entriesBelow(path);
  }
}

function* contentsOf(path: string, size: number, buffer: Buffer): Generator<Buffer> {
  const descriptor = openSync(path, "r");
  try {
    for (let left = size; left > 0;) {
      const count = readSync(descriptor, buffer, 0, Math.min(left, buffer.length), null);
      if (count === 0) throw new TspackError("CANNOT_PACK", `${path} shrank while it was read.`);
      left -= count;
      yield buffer.subarray(0, count);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Lustre's inode numbers do not fit a double. */
function identityOf(file: string): string {
  const { dev, ino } = lstatSync(file, { bigint: true });
  return `${dev}:${ino}`;
}

const folderHeader = (path: string): Iterable<Buffer> =>
  tarHeader({ path: `${path.slice(1)}/`, type: "Directory", mode: 0o755 });

function* tarOf(prefix: string, { root, sbang, prefixes }: Placement): Generator<Buffer> {
  const watched = outermost([root, sbang, ...Object.values(prefixes)]);
  const found = { binary: [] as string[], text: [] as string[], link: [] as string[] };
  const firstNames = new Map<string, string>();
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  const isShareable = shareableIn(prefix);
  for (const { index } of `${prefix}/`.matchAll(/(?<=.)\//g)) {
    yield* folderHeader(prefix.slice(0, index));
  }
  for (const [file, status] of entriesBelow(prefix)) {
    const [path, name] = [file.slice(1), file.slice(prefix.length + 1)];
    if (!isShareable(name)) continue;
    if (status.isDirectory()) yield* folderHeader(file);
    if (status.isSymbolicLink()) {
      const linkpath = readlinkSync(file);
      if (watched.some((one) => linkpath.startsWith(one))) found.link.push(name);
      yield* tarHeader({ path, type: "SymbolicLink", mode: 0o755, linkpath });
    }
    if (!status.isFile() || name === BUILD_INFO_FILE) continue;
    const mode = status.mode & 0o100 ? 0o755 : 0o644;
    const identity = status.nlink > 1 ? identityOf(file) : undefined;
    const linkpath = identity && firstNames.get(identity);
    if (linkpath) {
      yield* tarHeader({ path, type: "Link", mode, linkpath });
      continue;
    }
    if (identity) firstNames.set(identity, path);
    const { size } = status;
    const sniffer = new FileSniffer(watched);
    yield* tarHeader({ path, type: "File", mode, size });
    for (const chunk of contentsOf(file, size, buffer)) {
      sniffer.read(chunk);
      yield chunk;
    }
    yield tarPadding(size);
    if (sniffer.kind && !name.startsWith(".spack/")) found[sniffer.kind].push(name);
  }
  const info = Buffer.from(
    JSON.stringify({
      buildpath: root,
      sbang_install_path: sbang,
      relative_prefix: relative(root, prefix),
      hardlinks_deduped: true,
      hash_to_prefix: prefixes,
      relocate_binaries: found.binary,
      relocate_textfiles: found.text,
      relocate_links: found.link,
    }),
  );
  const path = `${prefix.slice(1)}/${BUILD_INFO_FILE}`;
  yield* tarHeader({ path, type: "File", mode: 0o644, size: info.length });
  yield* [info, tarPadding(info.length), tarEnd()];
}

/** Reads each file once, and holds a few megabytes at most. */
async function writeArchive(
  [prefix, placement, destination, use]: [string, Placement, string, ArchiveUse],
  signal?: AbortSignal,
): Promise<PackedArchive> {
  const plain = use === "layer" ? createHash("sha256") : undefined;
  const compressed = createHash("sha256");
  function* blocks(): Generator<Buffer> {
    for (const block of inBlocks(tarOf(prefix, placement), BLOCKS_AT_ONCE)) {
      signal?.throwIfAborted();
      plain?.update(block);
      yield block;
    }
  }
  let size = 0;
  const descriptor = openSync(destination, "w");
  try {
    for await (const chunk of parallelGzip(blocks(), use === "copy" ? 0 : undefined)) {
      writeFileSync(descriptor, chunk);
      compressed.update(chunk);
      size += chunk.length;
    }
  } finally {
    closeSync(descriptor);
  }
  const [sha256, tarSha256] = [compressed.digest("hex"), plain?.digest("hex")];
  return { path: destination, size, sha256, tarSha256 };
}

const packing = defineFileJob("pack", writeArchive);

function isLarge(prefix: string): boolean {
  let [bytes, entries] = [0, 0];
  for (const [, { size }] of entriesBelow(prefix))
    if ((bytes += size) > LARGE_BYTES || ++entries > LARGE_ENTRIES) return true;
  return false;
}

export async function packPrefix(
  prefix: string,
  placement: Placement,
  destination: string,
  { use = "package", signal }: { readonly use?: ArchiveUse; readonly signal?: AbortSignal } = {},
): Promise<PackedArchive> {
  return (isLarge(prefix) ? packing.onThread : packing.here)(
    [prefix, placement, destination, use],
    signal,
  );
}
