import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readBinary } from "../../src/elf/binary.ts";
import { libraryFolder } from "../../src/elf/system-libraries.ts";

/** An even sample of this machine's dynamically linked programs and libraries. */
export function systemBinaries(count: number): string[] {
  const host = readBinary(process.execPath)!;
  const paths = ["/usr/bin", "/usr/sbin", `/usr/${libraryFolder(host)}`]
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder, { withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ name }) => join(folder, name)),
    )
    .filter((path) => {
      const binary = readBinary(path);
      return binary?.machine === host.machine && binary.needed.length > 0;
    })
    .sort();
  const step = Math.max(1, paths.length / count);
  return paths.slice(0, count).map((_, index) => paths[Math.floor(index * step)]);
}
