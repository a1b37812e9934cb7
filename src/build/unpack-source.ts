import { basename, join } from "node:path";
import { lstatSync, renameSync, rmSync, readdirSync } from "../system/any-name-fs.ts";
import { extractArchive } from "../system/archive.ts";

/**
 * Unpacks an archive so that `directory` is the top of its sources. Returns the name of the one
 * folder that held them, if there was one.
 */
export async function unpackSource(
  archive: string,
  directory: string,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const scratch = `${directory}.unpacking`;
  try {
    await extractArchive(archive, scratch, { signal, name: basename(archive) });
    // Hidden files beside the one folder are the packer's litter, such as macOS's ._ files.
    const [top, ...others] = readdirSync(scratch).filter((name) => !name.startsWith("."));
    const hasTop = top && others.length === 0 && lstatSync(join(scratch, top)).isDirectory();
    renameSync(hasTop ? join(scratch, top) : scratch, directory);
    return hasTop ? top : undefined;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
