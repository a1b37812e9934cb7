import type { Stats } from "node:fs";
import { join } from "node:path";
import { existsSync, readFileSync } from "../system/any-name-fs.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import { readHead } from "../system/file-head.ts";
import { packageRoot } from "../system/package-root.ts";
import { asSecondLine, LONGEST_SHEBANG } from "../system/shebang.ts";
import { openParents } from "./permissions.ts";

const LONGEST_ON_ANY_KERNEL = 255;
const LONGEST_LINE = 4096;

export const sbangPath = (unpaddedStoreRoot: string): string =>
  join(unpaddedStoreRoot, "bin", "sbang");

/** Puts the helper for long interpreter lines into a store, if it is missing. Returns its path. */
export function ensureSbang(unpaddedStoreRoot: string): string {
  const path = sbangPath(unpaddedStoreRoot);
  if (!existsSync(path)) {
    writeFileAtomic(path, readFileSync(join(packageRoot, "share", "spack", "sbang")), {
      mode: 0o755,
    });
    openParents(path, unpaddedStoreRoot);
  }
  return path;
}

function longShebangOf(path: string): string | undefined {
  const text = readHead(path, LONGEST_LINE).toString("latin1");
  const line = /^#![ \t]*\S[^\n\0]*\n/.exec(text)?.[0];
  return line && line.length > LONGEST_SHEBANG && !line.endsWith("/sbang\n") ? line : undefined;
}

/** Routes every executable script whose first line is too long for the kernel through sbang. */
export function fixLongShebangs(
  files: Iterable<readonly [string, Stats]>,
  sbang: string,
  warn: Warn,
): void {
  const firstLine = Buffer.from(`#!/bin/sh ${sbang}\n`);
  for (const [path, status] of files) {
    const isProgram = status.isFile() && (status.mode & 0o111) !== 0 && (status.mode & 0o400) !== 0;
    const line = isProgram && longShebangOf(path);
    if (!line) continue;
    if (firstLine.length > LONGEST_ON_ANY_KERNEL) {
      throw new TspackError(
        "UNUSABLE_PATH",
        `No kernel could start ${path}: even ${sbang} is too long for its first line.`,
        {
          hint: "Give the store a shorter root, and lengthen it with config:install_tree:padded_length.",
        },
      );
    }
    if (firstLine.length > LONGEST_SHEBANG) {
      warn(
        `${sbang} is too long for a script's first line before Linux 5.1. Give the store a shorter root.`,
      );
    }
    const rest = readFileSync(path).subarray(line.length);
    const script = Buffer.concat([firstLine, Buffer.from(asSecondLine(line), "latin1"), rest]);
    writeFileAtomic(path, script, { durable: false });
  }
}
