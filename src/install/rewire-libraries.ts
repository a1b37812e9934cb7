/*
 * Changing one prefix for another is not always enough: the old library may have come from the
 * system, with no search path at all, or from `lib` while the new one is in `lib64`.
 */
import { closeSync, writeSync } from "node:fs";
import { join } from "node:path";
import { LIBRARY_FOLDERS } from "../abi/linking/swap.ts";
import { binariesIn, type Binary } from "../elf/binary.ts";
import { ElfFile } from "../elf/elf-file.ts";
import { changeLoaderPaths } from "../elf/loader-paths.ts";
import { Loader } from "../elf/loader.ts";
import { asBytes } from "../elf/path-map.ts";
import { existsSync, openSync, realpathSync } from "../system/any-name-fs.ts";
import { TspackError, type Warn } from "../system/errors.ts";

function searchFirst({ path, rpath, runpath }: Binary, folders: readonly string[]): void {
  const [first] = (runpath ?? rpath)?.split(":") ?? [];
  if (first === undefined) {
    const message = `Cannot make ${path} look in ${folders[0]}: it was linked without a search path.`;
    throw new TspackError("CANNOT_SPLICE", message, {
      hint: "Build it anew with the replacement.",
    });
  }
  const descriptor = openSync(path, "r+");
  try {
    const extend = (entry: string): string =>
      entry === first ? [...folders.map(asBytes), entry].join(":") : entry;
    for (const { position, bytes } of changeLoaderPaths(new ElfFile(descriptor), extend, () => []))
      writeSync(descriptor, bytes, 0, bytes.length, position);
  } finally {
    closeSync(descriptor);
  }
}

/** Makes the binaries of `prefix` take from the `replacements` every library that those have. */
export function linkToReplacements(
  prefix: string,
  replacements: readonly string[],
  warn: Warn,
): void {
  const folders = replacements.flatMap((one) => LIBRARY_FOLDERS.map((name) => join(one, name)));
  const loader = new Loader();
  for (const binary of binariesIn(prefix, warn)) {
    const offered = binary.needed.flatMap((name) => {
      const folder = folders.find((one) => existsSync(join(one, name)));
      return folder ? { name, folder } : [];
    });
    if (offered.length === 0) continue;
    const { libraries } = loader.load(binary.path).objects[0];
    const missed = offered.filter(({ name, folder }) => {
      const found = libraries.get(name)?.path;
      return !found || realpathSync(found) !== realpathSync(join(folder, name));
    });
    if (missed.length > 0) searchFirst(binary, [...new Set(missed.map(({ folder }) => folder))]);
  }
}
