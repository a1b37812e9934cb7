/* Finds code that was compiled without the wrapper, of which a record would know nothing. */
import { closeSync, readSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { binariesIn, filesIn } from "../../elf/binary.ts";
import { openSync } from "../../system/any-name-fs.ts";
import type { Command } from "./compiled-files.ts";

const OBJECT = /^[^-@].*\.(o|os|obj)$/;
/** libtool names the compiler's start-up code when it links C++, and renames an object in a probe. */
const HARMLESS_OBJECT = /^(\w?crt(\d|[in]|(begin|end)\w?)|conftstm)\.o$/;
const [MAGIC, THIN_MAGIC] = ["!<arch>\n", "!<thin>\n"];
const HEADER_BYTES = 60;

/** The names in a static library. Those that do not fit a header are in the member `//`. */
function membersOf(path: string): string[] {
  const descriptor = openSync(path, "r");
  const read = (position: number, length: number): string => {
    const bytes = Buffer.alloc(length);
    return bytes.toString("utf8", 0, readSync(descriptor, bytes, 0, length, position));
  };
  try {
    const [magic, names]: [string, string[]] = [read(0, MAGIC.length), []];
    for (let at = MAGIC.length; magic === MAGIC || magic === THIN_MAGIC;) {
      const [, name, size] = /^(.{16}).{32}(\d+) *`\n$/.exec(read(at, HEADER_BYTES)) ?? [];
      if (!name) break;
      at += HEADER_BYTES;
      if (name.startsWith("// ")) names.push(...read(at, Number(size)).split("/\n"));
      else names.push(name.split("/")[0]);
      if (magic === MAGIC || /^\/\D/.test(name)) at += Number(size) + (Number(size) % 2);
    }
    return names;
  } finally {
    closeSync(descriptor);
  }
}

/** By their last names, since libtool and others move objects about. */
function outputsOf({ words }: Command): string[] {
  const named = words.flatMap((word, at) =>
    word.startsWith("-o") ? basename(word.slice(2) || (words[at + 1] ?? "")) : [],
  );
  const sources = words.includes("-c") ? words.filter((word) => /^[^-]|^-$/.test(word)) : [];
  return named.length > 0 ? named : sources.map((word) => `${parse(word).name}.o`);
}

/** Says which object or binary of a build the wrapper did not make, if there is one. */
export function findUnseenCode(
  commands: readonly Command[],
  staged: readonly string[],
  prefix: string,
): string | undefined {
  const made = new Set(commands.flatMap(outputsOf));
  const object = [...staged, ...filesIn(prefix)]
    .flatMap((path) => (path.endsWith(".a") ? membersOf(path) : path))
    .concat(commands.flatMap(({ words }) => words))
    .filter((path) => OBJECT.test(path))
    .map((path) => basename(path))
    .find((name) => !made.has(name) && !HARMLESS_OBJECT.test(name));
  if (object) return `${object} was not compiled by the compiler wrapper`;
  // The wrapper puts this folder on every search path, whether the package has it or not.
  const mark = join(prefix, "lib64");
  const binary = binariesIn(prefix, () => {}).find(
    ({ needed, rpath, runpath = rpath }) =>
      needed.length > 0 && !runpath?.split(":").includes(mark),
  );
  return binary && `${binary.path} was not linked by the compiler wrapper`;
}
