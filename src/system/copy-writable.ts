import { dirname, join } from "node:path";
import {
  chmodSync,
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from "./any-name-fs.ts";

/** Copies a file or folder with its times. The copy is writable even if the original is not. */
export function copyWritable(
  from: string,
  to: string,
  include: (path: string, copy: string) => boolean = () => true,
): void {
  const status = lstatSync(from);
  mkdirSync(status.isDirectory() ? to : dirname(to), { recursive: true });
  if (status.isDirectory()) {
    for (const name of readdirSync(from)) {
      if (include(join(from, name), join(to, name)))
        copyWritable(join(from, name), join(to, name), include);
    }
  } else if (status.isSymbolicLink()) {
    rmSync(to, { force: true });
    symlinkSync(readlinkSync(from), to);
  } else if (status.isFile()) {
    copyFileSync(from, to);
    chmodSync(to, (status.mode & 0o777) | 0o600);
    utimesSync(to, status.atime, status.mtime);
  }
}
