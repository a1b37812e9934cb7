import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

function findPackageRoot(directory: string): string {
  if (existsSync(join(directory, "package.json"))) return directory;
  if (directory === dirname(directory)) throw new Error("tspack's package.json is missing");
  return findPackageRoot(dirname(directory));
}

/** The folder holding tspack's own files (bin, etc, share, repos). It may be read-only. */
export const packageRoot: string = findPackageRoot(import.meta.dirname);
