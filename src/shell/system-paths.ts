import { normalize } from "node:path";

/** The folders that compilers and shells search without being told. */
export const SYSTEM_DIRECTORIES: readonly string[] = ["", "/usr", "/usr/local"].flatMap((root) => [
  root || "/",
  ...["bin", "bin64", "include", "lib", "lib64"].map((folder) => `${root}/${folder}`),
]);

/** `path` without doubled or trailing slashes, "." and "..". */
export function normalizePath(path: string): string {
  return /\/[/.]|.\/$|^\./.test(path) ? normalize(path).replace(/(?<=.)\/$/, "") : path;
}

export function isSystemPath(path: string): boolean {
  return SYSTEM_DIRECTORIES.includes(normalizePath(path));
}
