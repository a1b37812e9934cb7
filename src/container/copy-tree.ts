import { dirname, isAbsolute, join, resolve } from "node:path";
import { isInside } from "../store/prefix-files.ts";
import {
  copyFileSync,
  linkSync,
  lstatSync,
  mkdirSync,
  statSync,
  symlinkSync,
  readlinkSync,
  realpathSync,
  readdirSync,
} from "../system/any-name-fs.ts";
import { STATE_FOLDER } from "./paths.ts";

const LEFT_OUT = [STATE_FOLDER, ".git", "__pycache__"];
/** Files larger than this are archives and programs, which nothing edits in place. */
const LINKED_BYTES = 1 << 20;

function copyFile(from: string, to: string, size: number): void {
  try {
    if (size > LINKED_BYTES) return linkSync(from, to);
  } catch {
    // It is on another file system, or someone else's.
  }
  copyFileSync(from, to);
}

/**
 * Copies a file or folder so that it stands alone: a link that leads out of it is replaced by what
 * it leads to. What is already at the destination stays.
 */
export function copyTree(source: string, destination: string): void {
  const root = realpathSync(source);
  function copy(from: string, to: string, above: readonly string[]): void {
    const status = statSync(from, { throwIfNoEntry: false });
    const present = lstatSync(to, { throwIfNoEntry: false });
    if (!status || (present && !present.isDirectory())) return;
    const real = realpathSync(from);
    const link = real === from ? undefined : readlinkSync(from);
    const staysInside = [from, real, resolve(dirname(from), link ?? "")].every((path) =>
      isInside(path, root),
    );
    if (link !== undefined && !isAbsolute(link) && staysInside && !present) {
      symlinkSync(link, to);
    } else if (status.isFile()) {
      copyFile(real, to, status.size);
    } else if (status.isDirectory() && !above.includes(real)) {
      mkdirSync(to, { recursive: true });
      for (const name of readdirSync(real)) {
        if (!LEFT_OUT.includes(name)) copy(join(real, name), join(to, name), [...above, real]);
      }
    }
  }
  mkdirSync(dirname(destination), { recursive: true });
  copy(root, destination, []);
}
