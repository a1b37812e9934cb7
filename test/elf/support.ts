import { execFileSync } from "node:child_process";
import { closeSync, openSync, writeSync } from "node:fs";
import { ElfFile } from "../../src/elf/elf-file.ts";
import { changeLoaderPaths, type MapPath } from "../../src/elf/loader-paths.ts";
import { readSymbols, symbolLabel } from "../../src/elf/symbols.ts";

export const sh = (script: string, cwd: string) =>
  execFileSync("sh", ["-ec", script], { cwd, encoding: "utf8", stdio: "pipe" });

export function rewrite(path: string, map: MapPath): void {
  const descriptor = openSync(path, "r+");
  try {
    for (const { position, bytes } of changeLoaderPaths(new ElfFile(descriptor), map, () => []))
      writeSync(descriptor, bytes, 0, bytes.length, position);
  } finally {
    closeSync(descriptor);
  }
}

/** One sorted line for each dynamic symbol, from the output of `readelf -W --dyn-syms`. */
export function symbolsByReadelf(output: string): string[] {
  const rows = output.matchAll(
    /^ *\d+: \w+ +(\w+) (\w+) +(GLOBAL|WEAK|UNIQUE|<OS specific>: 10) +\w+ +(\w+) (\S+)/gm,
  );
  return (
    [...rows]
      // Those that only name a version.
      .filter(
        ([, size, type, , section]) => !(section === "ABS" && type === "OBJECT" && size === "0"),
      )
      .map(([, size, type, binding, section, name]) =>
        section === "UND"
          ? `needs ${name} ${type} ${binding === "WEAK"}`
          : `exports ${name.replace("@@", "@")} ${type} ${binding === "WEAK"} ${Number(size)}`,
      )
      .sort()
  );
}

/** The same lines, from our reader. */
export function symbolsByReader(path: string): string[] {
  const { needs, exports } = readSymbols(path);
  return [
    ...needs
      .filter((one) => !one.isCopied)
      .map((one) => `needs ${symbolLabel(one)} ${one.type} ${one.weak}`),
    ...exports.map((one) => `exports ${symbolLabel(one)} ${one.type} ${one.weak} ${one.size}`),
  ].sort();
}
