/* Code that a consumer has taken from a static library stays as it was, whatever is swapped. */
import { existsSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import type { BinaryFile } from "../../elf/binary-files.ts";
import { definedNames } from "../../elf/defined-names.ts";
import { someOf, unknown, type Evidence } from "../prediction.ts";
import { stemOf, type Swap } from "./swap.ts";

const INDEX_START = 68;
/** Every program has these, and any C++ code its own copies of the standard library's templates. */
const COMMON_NAME =
  /^(main$|DW\.ref\.|__x86\.|__clang_|_Z(T[VIS])?Z?N?K?(S[tabsiod]|9__gnu_cxx)|_Z(nw|dl)m?Pv)/;

export const isArchive = (path: string): boolean => /\.[ao]$/.test(path);

/** The names in the index of an archive. Undefined if it has none, or if its code may be inlined at link time. */
function indexOf(bytes: Buffer): string[] | undefined {
  const isForLinkTime = bytes.includes(".gnu.lto_") || bytes.includes("BC\xc0\xde", 0, "latin1");
  if (
    bytes.toString("latin1", 0, 10) !== "!<arch>\n/ " ||
    bytes.length < INDEX_START + 4 ||
    isForLinkTime
  )
    return undefined;
  const end = INDEX_START + Number(bytes.toString("latin1", 56, 66));
  const start = INDEX_START + 4 + 4 * bytes.readUInt32BE(INDEX_START);
  return bytes
    .toString("latin1", start, end)
    .split("\0")
    .filter((name) => name && !COMMON_NAME.test(name));
}

/** Whether consumers' binaries, or their own archives, may hold code of an archive that has changed. */
export function compareStaticCode(
  swap: Swap,
  archives: readonly string[],
  binaries: readonly BinaryFile[],
  consumerArchives: readonly string[],
): Evidence[] {
  const evidence: Evidence[] = [];
  const known = new Map<BinaryFile, ReadonlySet<string> | undefined>();
  for (const archive of archives) {
    const bytes = readFileSync(archive);
    const next = join(swap.replacement, relative(swap.original, archive));
    if (existsSync(next) && bytes.equals(readFileSync(next))) continue;
    const [name, index] = [basename(archive), indexOf(bytes)];
    const compare = (path: string, defines: (name: string) => boolean): void => {
      const held = (index ?? []).filter(defines);
      if (held.length > 0)
        evidence.push(
          unknown("static-code", `${path} holds its own copy of ${someOf(held)}, from ${name}.`),
        );
    };
    for (const file of binaries) {
      const { path, needed } = file.binary;
      if (!known.has(file)) known.set(file, definedNames(path));
      const defined = known.get(file);
      // A program defines the variables that the loader copies into it.
      const copied = new Set(file.symbols.needs.map((one) => one.name));
      const exported = file.symbols.exports.flatMap((one) => (one.weak ? [] : one.name));
      compare(path, (one) => !copied.has(one) && (defined?.has(one) ?? exported.includes(one)));
      // A linker takes the shared or the static form of a library, not both.
      const takesShared = needed.some((one) => stemOf(one) === name.slice(0, -2));
      if (!takesShared && !(defined && index))
        evidence.push(
          unknown("static-code", `Nothing shows whether ${path} holds code of ${name}.`),
        );
    }
    for (const path of consumerArchives) {
      const own = new Set(indexOf(readFileSync(path)));
      compare(path, (one) => own.has(one));
    }
  }
  return evidence;
}
