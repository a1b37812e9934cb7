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
import { defineFileJob, runInBatches } from "../../system/file-threads.ts";
import type { BuildInfo, Placement } from "../build-info.ts";
import type { Unpacked } from "../unpack.ts";
import { asBytes, PathMap } from "../../elf/path-map.ts";
import { relocateBinary } from "../../elf/relocate-binary.ts";
import { relocateText } from "../../elf/relocate-text.ts";

const FILES_PER_TURN = 100;

function movesOf(info: BuildInfo, { root, sbang, prefixes }: Placement): Map<string, string> {
  const pairs = new Map([[info.buildpath, root]]);
  if (info.sbang_install_path) pairs.set(info.sbang_install_path, sbang);
  for (const [hash, old] of Object.entries(info.hash_to_prefix)) {
    if (Object.hasOwn(prefixes, hash)) pairs.set(old, prefixes[hash]);
  }
  return pairs;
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

interface Relocation {
  readonly path: string;
  readonly name: string;
  readonly kind: "link" | "binary" | "text";
  /** One object for all files, which is copied to a thread once. */
  readonly moves: ReadonlyMap<string, string>;
}

const relocateFiles = defineFileJob("relocate", async (files: Relocation[]): Promise<void> => {
  const paths = new PathMap(files[0].moves);
  for (const [index, { path, name, kind }] of files.entries()) {
    if (index % FILES_PER_TURN === FILES_PER_TURN - 1) await setImmediate();
    if (kind === "link") {
      relocateLink(path, paths);
      continue;
    }
    const descriptor = openSync(path, "r+");
    try {
      if (kind === "binary") relocateBinary(name, descriptor, paths);
      else relocateText(path, descriptor, paths);
    } finally {
      closeSync(descriptor);
    }
  }
});

/** Makes an unpacked package name the paths of `placement` instead of those it was built with. */
export async function relocatePrefix(
  prefix: string,
  { info, links }: Pick<Unpacked, "info" | "links">,
  placement: Placement,
): Promise<void> {
  const moves = movesOf(info, placement);
  if (new PathMap(moves).changesNothing) return;
  const realPrefix = realpathSync(prefix);
  const binaries = new Set(info.relocate_binaries);
  // With its record, the package can be loaded where its recipe is unknown.
  const names = [...binaries, ...info.relocate_textfiles, recordInPrefix("."), ...links];
  // All are found before any changes, since a relocated link may lead elsewhere.
  const files = new Map<bigint | string, [Relocation, number]>();
  for (const [index, name] of names.entries()) {
    if (index % FILES_PER_TURN === FILES_PER_TURN - 1) await setImmediate();
    const path = confined(realPrefix, name);
    const status = path && lstatSync(path, { bigint: true });
    if (!status || !(status.isFile() || status.isSymbolicLink())) continue;
    // A file with several names must change once, as the new root may lie below the old one.
    const identity = status.nlink > 1n ? status.ino : path;
    if (files.has(identity)) continue;
    const kind = status.isSymbolicLink() ? "link" : binaries.has(name) ? "binary" : "text";
    files.set(identity, [{ path, name, kind, moves }, Number(status.size)]);
  }
  await runInBatches(files.values(), relocateFiles);
}
