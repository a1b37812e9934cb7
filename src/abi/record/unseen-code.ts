/* Finds code that was compiled without the wrapper, of which a record would know nothing. */
import { closeSync, fstatSync, readSync } from "node:fs";
import { basename, join, parse } from "node:path";
import { crc32 } from "node:zlib";
import { binariesIn, filesIn } from "../../elf/binary.ts";
import { openSync } from "../../system/any-name-fs.ts";
import type { Command } from "./compiled-files.ts";

const OBJECT = /^[^-@].*\.(o|os|obj)$/;
/** The wrapper's second name for a file that it saw in a link. */
const KEPT = /^[\da-f]{16}\.(.+)\.kept$/;
/** libtool names the compiler's start-up code when it links C++. Probes reuse and change their names. */
const HARMLESS_OBJECT = /^(\w?crt(\d|[in]|(begin|end)\w?)|confte?st\w*)\.o$/;
const [MAGIC, THIN_MAGIC] = ["!<arch>\n", "!<thin>\n"];
const HEADER_BYTES = 60;
const COMPARED_BYTES = 1 << 16;

/** `contents` tells two of one name apart. It is absent where only the name is left. */
interface ObjectFile {
  readonly name: string;
  readonly contents?: string;
}

/** The members of a static library, or else the file itself. */
function objectsIn(path: string): ObjectFile[] {
  const descriptor = openSync(path, "r");
  const read = (position: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
  };
  const contentsAt = (position: number, size: number): string =>
    `${size} ${crc32(read(position, Math.min(size, COMPARED_BYTES)))}`;
  try {
    const magic = read(0, MAGIC.length).toString();
    if (magic !== MAGIC && magic !== THIN_MAGIC) {
      const name = basename(path).replace(KEPT, "$1");
      return path.endsWith(".a")
        ? []
        : [{ name, contents: contentsAt(0, fstatSync(descriptor).size) }];
    }
    const objects: ObjectFile[] = [];
    // A name that does not fit a header is a place in the member `//`.
    let longNames: Buffer = Buffer.alloc(0);
    for (let at = MAGIC.length; ;) {
      const header = /^(.{16}).{32}(\d+) *`\n$/.exec(read(at, HEADER_BYTES).toString("latin1"));
      if (!header) return objects;
      const [field, size] = [header[1], Number(header[2])];
      const isTable = /^\/\D/.test(field);
      const isHere = isTable || magic === MAGIC;
      at += HEADER_BYTES;
      if (field.startsWith("//")) longNames = read(at, size);
      if (!isTable) {
        const place = Number(/^\/(\d+)/.exec(field)?.[1]);
        const name = Number.isNaN(place)
          ? Buffer.from(field.trim(), "latin1")
          : longNames.subarray(place, longNames.indexOf("\n", place));
        objects.push({
          name: basename(name.toString()),
          contents: isHere ? contentsAt(at, size) : undefined,
        });
      }
      if (isHere) at += size + (size % 2);
    }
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
  const [made, found] = [new Map<string, number>(), new Map<string, Set<string>>()];
  for (const name of commands.flatMap(outputsOf)) made.set(name, (made.get(name) ?? 0) + 1);
  const named = [...new Set(commands.flatMap(({ words }) => words))].filter((one) =>
    OBJECT.test(one),
  );
  const objects = [...staged, ...filesIn(prefix)]
    .filter((path) => OBJECT.test(path) || /\.(a|kept)$/.test(path))
    .flatMap(objectsIn)
    .concat(named.map((path) => ({ name: basename(path) })));
  for (const { name, contents } of objects) {
    const different = found.get(name) ?? new Set();
    if (contents) found.set(name, different.add(contents));
    // Each command makes one object, so any more of that name came from elsewhere.
    if (Math.max(different.size, 1) > (made.get(name) ?? 0) && !HARMLESS_OBJECT.test(name))
      return `${name} was not compiled by the compiler wrapper`;
  }
  // The wrapper puts this folder on every search path, whether the package has it or not.
  const mark = join(prefix, "lib64");
  const binary = binariesIn(prefix, () => {}).find(
    ({ needed, rpath, runpath = rpath }) =>
      needed.length > 0 && !runpath?.split(":").includes(mark),
  );
  return binary && `${binary.path} was not linked by the compiler wrapper`;
}
