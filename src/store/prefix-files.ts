import { statfsSync } from "node:fs";
import { dirname } from "node:path";
import { chmodSync, lstatSync, rmdirSync, rmSync, listFolder } from "../system/any-name-fs.ts";
import { syncFolder } from "../system/atomic-file.ts";
import { hasErrorCode } from "../system/errors.ts";
import { nativePath } from "../system/file-names.ts";

/** As many as Node has threads for file operations, twice over. */
const SYNCS_AT_ONCE = 8;
/** From here on, flushing each file takes longer than flushing the whole file system. */
const MANY_FILES = 1000;
/** The types of ext4, XFS and Btrfs. Others, such as FUSE, may not pass `syncfs` on. */
const LOCAL_FILE_SYSTEMS = [0xef53, 0x58465342, 0x9123683e];

export const manifestPath = (prefix: string): string => `${prefix}/.spack/install_manifest.json`;

export const isInside = (path: string, directory: string): boolean =>
  path.startsWith(`${directory}/`);

export const overlaps = (one: string, other: string): boolean =>
  one === other || isInside(one, other) || isInside(other, one);

/** Flushes several at once, which lets a journal or a server commit them together. Empties `paths`. */
export async function syncFiles(paths: string[]): Promise<void> {
  const { open } = await import("node:fs/promises");
  async function syncRemaining(): Promise<void> {
    for (let path = paths.pop(); path !== undefined; path = paths.pop()) {
      try {
        const file = await open(nativePath(path), "r");
        await file.sync().finally(() => file.close());
      } catch (error) {
        // A package may install a file that it cannot read, and not all folders can be synced.
        if (!hasErrorCode(error, "EACCES", "EINVAL")) throw error;
      }
    }
  }
  await Promise.all(Array.from({ length: SYNCS_AT_ONCE }, syncRemaining));
}

/** Node has no `syncfs`. Says whether it was done. */
async function syncFileSystem(path: string): Promise<boolean> {
  if (process.platform !== "linux" || !LOCAL_FILE_SYSTEMS.includes(statfsSync(path).type))
    return false;
  const { captureProcess } = await import("../system/process.ts");
  return captureProcess("/bin/sync", ["-f", path]).then(
    () => true,
    // The flush of each file then shows whether the fault is the disk's.
    () => false,
  );
}

/** Flushes a prefix to the disk, with the folders that lead from `root` to it. */
export async function syncPrefix(prefix: string, root: string): Promise<void> {
  const paths: string[] = [];
  for (const { path } of walk(prefix)) {
    if (paths.push(path) === MANY_FILES && (await syncFileSystem(prefix))) return;
  }
  await syncFiles(paths);
  for (let path = prefix; isInside(path, root); path = dirname(path)) syncFolder(dirname(path));
}

/** Each folder is yielded before it is listed, so the caller can make it readable first. */
function* walk(folder: string): Generator<{ path: string; isFolder: boolean }> {
  yield { path: folder, isFolder: true };
  for (const { name, kind } of listFolder(folder)) {
    if (kind === "folder") yield* walk(`${folder}/${name}`);
    else if (kind === "file") yield { path: `${folder}/${name}`, isFolder: false };
  }
}

/** Removes a tree, read-only folders included. It follows no symbolic link. */
export function removeTree(path: string): void {
  try {
    rmSync(path, { recursive: true, force: true });
  } catch (error) {
    if (!hasErrorCode(error, "EACCES", "EPERM", "ENOTEMPTY") || !lstatSync(path).isDirectory())
      throw error;
    for (const found of walk(path)) if (found.isFolder) chmodSync(found.path, 0o700);
    rmSync(path, { recursive: true, force: true });
  }
}

/** Removes the folders between `path` and `root` that hold nothing any more. */
export function removeEmptyParents(path: string, root: string): void {
  try {
    for (let parent = dirname(path); isInside(parent, root); parent = dirname(parent)) {
      rmdirSync(parent);
    }
  } catch {
    // The first folder that is still in use ends the climb.
  }
}
