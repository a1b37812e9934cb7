/* The functions of node:fs, for code that walks packages' files. See file-names.ts. */
import { decodeName, nativePath } from "./file-names.ts";

// `import *` would copy all of its exports at every start.
const fs = process.getBuiltinModule("node:fs");

/** `call`, whose first `count` arguments are paths. */
function withPaths<Call extends (...args: never[]) => unknown>(call: Call, count = 1): Call {
  return ((...args: unknown[]) => {
    for (let at = 0; at < count; at++) {
      const path = args[at];
      if (typeof path === "string") args[at] = nativePath(path);
    }
    return call(...(args as never[]));
  }) as unknown as Call;
}

export const chmodSync = withPaths(fs.chmodSync);
export const copyFileSync = withPaths(fs.copyFileSync, 2);
export const existsSync = withPaths(fs.existsSync);
export const lchownSync = withPaths(fs.lchownSync);
export const linkSync = withPaths(fs.linkSync, 2);
export const lstatSync = withPaths(fs.lstatSync);
export const mkdirSync = withPaths(fs.mkdirSync);
export const openSync = withPaths(fs.openSync);
export const readFileSync = withPaths(fs.readFileSync);
export const renameSync = withPaths(fs.renameSync, 2);
export const rmdirSync = withPaths(fs.rmdirSync);
export const rmSync = withPaths(fs.rmSync);
export const statSync = withPaths(fs.statSync);
export const symlinkSync = withPaths(fs.symlinkSync, 2);
export const unlinkSync = withPaths(fs.unlinkSync);
export const utimesSync = withPaths(fs.utimesSync);
export const writeFileSync = withPaths(fs.writeFileSync);

// A buffer for each name costs more than the call, so these two ask for bytes only where they must.
export function readlinkSync(path: string): string {
  const target = fs.readlinkSync(nativePath(path));
  return target.includes("\ufffd")
    ? decodeName(fs.readlinkSync(nativePath(path), "buffer"))
    : target;
}

export const realpathSync = (path: string): string =>
  decodeName(fs.realpathSync.native(nativePath(path), "buffer"));

export function readdirSync(folder: string): string[] {
  const names = fs.readdirSync(nativePath(folder));
  return names.some((name) => name.includes("\ufffd"))
    ? fs.readdirSync(nativePath(folder), "buffer").map(decodeName)
    : names;
}

export interface FolderEntry {
  readonly name: string;
  readonly kind: "folder" | "link" | "file" | "special";
}

export function listFolder(folder: string): FolderEntry[] {
  const entries = fs.readdirSync(nativePath(folder), { withFileTypes: true, encoding: "buffer" });
  return entries.map((entry) => ({
    name: decodeName(entry.name),
    kind: entry.isFile()
      ? "file"
      : entry.isDirectory()
        ? "folder"
        : entry.isSymbolicLink()
          ? "link"
          : "special",
  }));
}
