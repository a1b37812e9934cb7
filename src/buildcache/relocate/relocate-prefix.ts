import { closeSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { recordInPrefix } from "../../store/run-records.ts";
import {
  lstatSync,
  openSync,
  symlinkSync,
  unlinkSync,
  readlinkSync,
  realpathSync,
} from "../../system/any-name-fs.ts";
import { TspackError } from "../../system/errors.ts";
import type { BuildInfo, Placement } from "../build-info.ts";
import type { Unpacked } from "../unpack.ts";
import { asBytes, PathMap } from "../../elf/path-map.ts";
import { relocateBinary } from "../../elf/relocate-binary.ts";
import { relocateText } from "../../elf/relocate-text.ts";

const FILES_PER_TURN = 100;

function pathMapOf(info: BuildInfo, { root, sbang, prefixes }: Placement): PathMap {
  const pairs = new Map([[info.buildpath, root]]);
  if (info.sbang_install_path) pairs.set(info.sbang_install_path, sbang);
  for (const [hash, old] of Object.entries(info.hash_to_prefix)) {
    if (Object.hasOwn(prefixes, hash)) pairs.set(old, prefixes[hash]);
  }
  return new PathMap(pairs);
}

/** The archive's own lists name the files, so a name may try to lead out, also through a link. */
function confined(realPrefix: string, name: string): string | undefined {
  const path = join(realPrefix, String(name));
  if (!lstatSync(path, { throwIfNoEntry: false })) return undefined;
  const folder = realpathSync(dirname(path));
  if (`${folder}/`.startsWith(`${realPrefix}/`)) return join(folder, basename(path));
  throw new TspackError(
    "BAD_ARCHIVE",
    `The archive asks to relocate "${name}", outside its prefix.`,
  );
}

function relocateLink(path: string, paths: PathMap): void {
  const old = asBytes(readlinkSync(path));
  const next = paths.map(old);
  if (next === old) return;
  unlinkSync(path);
  symlinkSync(Buffer.from(next, "latin1"), path);
}

/** Makes an unpacked package name the paths of `placement` instead of those it was built with. */
export async function relocatePrefix(
  prefix: string,
  { info, links }: Unpacked,
  placement: Placement,
): Promise<void> {
  const paths = pathMapOf(info, placement);
  if (paths.changesNothing) return;
  const realPrefix = realpathSync(prefix);
  const binaries = new Set(info.relocate_binaries);
  // With its record, the package can be loaded where its recipe is unknown.
  const names = [...binaries, ...info.relocate_textfiles, recordInPrefix("."), ...links];
  const done = new Set<bigint>();
  for (const [index, name] of names.entries()) {
    if (index % FILES_PER_TURN === FILES_PER_TURN - 1) await setImmediate();
    const path = confined(realPrefix, name);
    const status = path && lstatSync(path, { bigint: true });
    // A file with several names must change once, as the new root may lie below the old one.
    if (!status || done.has(status.ino)) continue;
    if (status.nlink > 1n) done.add(status.ino);
    if (status.isSymbolicLink()) relocateLink(path, paths);
    if (!status.isFile()) continue;
    const descriptor = openSync(path, "r+");
    try {
      if (binaries.has(name)) relocateBinary(name, descriptor, paths);
      else relocateText(path, descriptor, paths);
    } finally {
      closeSync(descriptor);
    }
  }
}
