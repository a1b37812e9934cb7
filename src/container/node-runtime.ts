import { basename, dirname, join } from "node:path";
import { copyTree } from "./copy-tree.ts";

/** The shared libraries that the running Node has loaded, by the paths at which it found them. */
export const loadedLibraries = (): string[] =>
  (process.report.getReport() as { sharedObjects: string[] }).sharedObjects;

/**
 * Copies the running Node to `destination`/bin/node. The libraries that it finds relative to itself,
 * as conda-forge's build does, go to `destination`/lib.
 */
export function copyNodeRuntime(destination: string): void {
  copyTree(process.execPath, join(destination, "bin", "node"));
  const beside = `${dirname(process.execPath)}/../lib/`;
  for (const path of loadedLibraries().filter((library) => library.startsWith(beside)))
    copyTree(path, join(destination, "lib", basename(path)));
}
