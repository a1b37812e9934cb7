import { closeSync, fstatSync, readSync } from "node:fs";
import { copyFileSync, openSync, rmSync, writeFileSync } from "../system/any-name-fs.ts";
import { temporarySibling } from "../system/atomic-file.ts";
import type { Mention, PathMap } from "./path-map.ts";

const CHUNK_BYTES = 1 << 20;
/** "/chroot/store" is another place than "/store", but "-I/store" is not. */
const INSIDE_ANOTHER_PATH = /\/[\w.-]*\w$/;

function* rewritten(descriptor: number, mentions: readonly Mention[]): Generator<Buffer> {
  const end = { position: fstatSync(descriptor).size, old: "", next: "" };
  let copied = 0;
  for (const { position, old, next } of [...mentions, end]) {
    for (; copied < position; copied += CHUNK_BYTES) {
      const piece = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, position - copied));
      readSync(descriptor, piece, 0, piece.length, copied);
      yield piece;
    }
    yield Buffer.from(next, "latin1");
    copied = position + old.length;
  }
}

/** The file keeps its inode, and so its hard links. */
export function relocateText(path: string, descriptor: number, paths: PathMap): void {
  const mentions = [...paths.mentionsIn(descriptor)].filter(
    ({ before }) => !INSIDE_ANOTHER_PATH.test(before),
  );
  if (mentions.length === 0) return;
  const { size, mode } = fstatSync(descriptor);
  const pieces = rewritten(descriptor, mentions);
  if (size <= CHUNK_BYTES) return writeFileSync(path, Buffer.concat([...pieces]));
  const temporary = temporarySibling(path);
  const output = openSync(temporary, "wx", mode);
  try {
    for (const piece of pieces) writeFileSync(output, piece);
    copyFileSync(temporary, path);
  } finally {
    closeSync(output);
    rmSync(temporary);
  }
}
