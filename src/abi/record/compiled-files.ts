/* The text that a build compiled, from the copies that share/spack/wrapper.c has left. */
import { basename, dirname, extname, join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { readdirSync, readFileSync, realpathSync, statSync } from "../../system/any-name-fs.ts";
import { hasErrorCode } from "../../system/errors.ts";
import { decodeName } from "../../system/file-names.ts";
import { withoutComments } from "../headers/header-tokens.ts";
import { C_HEADER } from "../headers/headers.ts";

export interface Command {
  readonly directory: string;
  readonly words: readonly string[];
  /** False for the linker's. */
  readonly compiles: boolean;
}

export interface CompiledFile {
  /** Empty for a command, whose text has its -D options as directives. */
  readonly path: string;
  readonly text: string;
  readonly isFortran: boolean;
  /** When it was written, in milliseconds. */
  readonly modified: number;
}

const FOLDER_OPTION = /^-(?:I|J|isystem|iquote|idirafter)(.*)/;
const FILE_OPTION = /^--?(?:include|imacros)=?(.*)/;
/** In any directive, since a macro may hold the name of a file to include. */
const NAMING_LINE = /(?:#[ \t]*\w|^[ \t]*include\b).*/gim;
/** Each quote is taken to open a name, since one in a comment may come first. */
const QUOTED = /["<'](?=([^\0">']+)[">'])/g;
export const CONTINUATION = /\\[ \t]*\r?\n/g;
const COMPUTED_INCLUDE = /#[ \t]*include[ \t]+\w/;
const USED_MODULE = /(?:\buse\b(?:[^\n]*::)?|\bsubmodule\s*\()[\s&]*(\w+)/gi;
const LARGEST_WITHOUT_SUFFIX = 16 << 20;

/** What `read` gives, or nothing if there is no such file any more. */
function ifThere<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR", "ENAMETOOLONG", "EACCES", "ELOOP"))
      return undefined;
    throw error;
  }
}

const namesIn = (folder: string): string[] => ifThere(() => readdirSync(folder)) ?? [];

/**
 * The folders that the compilers said they search unasked. The usual ones, with those for one
 * architecture as Debian has, stand in for a compiler that did not say.
 */
export function systemFolders(copies: string): string[] {
  const said = readdirSync(copies)
    .filter((name) => name.endsWith(".search"))
    .flatMap((name) => readFileSync(join(copies, name), "utf8").match(/(?<=^ )\/\S+$/gm) ?? []);
  const usual = ["/usr/local/include", "/usr/include"].flatMap((folder) => [
    folder,
    ...namesIn(folder).flatMap((name) => (name.includes("-linux-") ? join(folder, name) : [])),
  ]);
  return [...new Set([...usual, ...said.flatMap((one) => ifThere(() => realpathSync(one)) ?? [])])];
}

/** A copy has a path, a zero and the text. */
function* copiesIn(folder: string, ...suffixes: string[]): Generator<[string, string, Buffer]> {
  for (const name of readdirSync(folder)) {
    if (!suffixes.includes(extname(name))) continue;
    const bytes = readFileSync(join(folder, name));
    const end = bytes.indexOf(0);
    yield [join(folder, name), decodeName(bytes.subarray(0, end)), bytes.subarray(end + 1)];
  }
}

/** A large build has gigabytes of commands, but few different words. Each is kept once. */
export function readCommands(copies: string): Command[] {
  const known = new Map<string, string>();
  return Array.from(copiesIn(copies, ".command", ".link"), ([copy, directory, bytes]) => {
    const words: string[] = [];
    for (let at = 0, end; (end = bytes.indexOf(0, at)) >= 0; at = end + 1) {
      const word = decodeName(bytes.subarray(at, end));
      words.push(known.get(word) ?? word);
      if (!known.has(word)) known.set(word, word);
    }
    return { directory, words, compiles: copy.endsWith(".command") };
  });
}

const valuesOf = (option: RegExp, words: readonly string[]): string[] =>
  words.flatMap((word, at) => {
    const value = option.exec(word)?.[1];
    return value === undefined ? [] : value || (words[at + 1] ?? []);
  });

/** The folders of all commands as one search path, in which every match counts. */
class SearchPath {
  readonly #byEntry = new Map<string, string[]>();
  /** Those that every command searches, so that their files hide the system's. */
  readonly #common = new Set<string>();

  constructor(
    commands: readonly Command[],
    private readonly system: readonly string[],
  ) {
    const counts = new Map<string, number>();
    for (const { directory, words } of commands)
      for (const folder of new Set(
        valuesOf(FOLDER_OPTION, words).map((one) => resolve(directory, one)),
      ))
        if (!system.includes(folder)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
    for (const folder of [...counts.keys(), ...system]) {
      if (counts.get(folder) === commands.length) this.#common.add(folder);
      for (const entry of [".", "..", ...namesIn(folder)])
        if (!this.#byEntry.get(entry)?.push(folder)) this.#byEntry.set(entry, [folder]);
    }
  }

  placesOf(name: string, skipsFirst: boolean): string[] {
    const folders = this.#byEntry.get(name.split("/")[0]) ?? [];
    const isHidden =
      !skipsFirst &&
      folders.some((one) => this.#common.has(one) && ifThere(() => statSync(`${one}/${name}`)));
    return folders.flatMap((one) =>
      isHidden && this.system.includes(one) ? [] : `${one}/${name}`,
    );
  }
}

function readIncluded(path: string, isFortran: boolean): CompiledFile | undefined {
  // A macro may as well name /dev/urandom, a file of /proc that never ends, or a data set.
  const status = ifThere(() => statSync(path, { throwIfNoEntry: false }));
  if (!status?.isFile() || status.size === 0) return undefined;
  if (!C_HEADER.test(path) && status.size > LARGEST_WITHOUT_SUFFIX) return undefined;
  const bytes = ifThere(() => readFileSync(path));
  const isModule = path.endsWith(".mod");
  // Or the program that was built, as `#define PACKAGE "gzip"` does.
  if (!bytes || (!isModule && bytes.includes(0) && !C_HEADER.test(path))) return undefined;
  const text = (isModule && bytes[0] === 0x1f ? gunzipSync(bytes) : bytes).toString("latin1");
  return { path, text, isFortran, modified: status.mtimeMs };
}

/** The names of the files that a text may include, each with whether it is by `#include_next`. */
function* namedIn({ path, text, isFortran }: CompiledFile): Generator<[string, boolean]> {
  for (const line of text.replace(CONTINUATION, "").match(NAMING_LINE) ?? [])
    for (const [, name] of line.matchAll(QUOTED))
      yield [decodeName(Buffer.from(name, "latin1")), line.includes("include_next")];
  for (const [, name] of isFortran ? text.matchAll(USED_MODULE) : [])
    yield [`${name.toLowerCase()}.mod`, false];
  for (const name of COMPUTED_INCLUDE.test(text) ? namesIn(dirname(path)) : [])
    if (C_HEADER.test(name)) yield [`${dirname(path)}/${name}`, false];
}

/** Each command and copy, and all that they may have included in any branch of an #if. */
export function* compiledFiles(
  copies: string,
  commands: readonly Command[],
  system: readonly string[],
): Generator<CompiledFile> {
  const search = new SearchPath(commands, system);
  const [sought, copied] = [new Set<string>(), new Set<string>()];
  const included = new Map<string, [path: string, isFortran: boolean]>();
  const realFolders = new Map<string, string | undefined>();
  // A link to a file is not followed: what that includes is sought beside the link.
  const located = (path: string): string | undefined => {
    const folder = dirname(path);
    if (!realFolders.has(folder))
      realFolders.set(
        folder,
        ifThere(() => realpathSync(folder)),
      );
    const real = realFolders.get(folder);
    return real && `${real}/${basename(path)}`;
  };
  const include = (place: string, isFortran: boolean): void => {
    const path = located(place);
    // One that both C and Fortran include is read as each.
    if (path) included.set(path + isFortran, [path, isFortran]);
  };
  const follow = (names: Iterable<[string, boolean]>, folder: string, isFortran: boolean): void => {
    for (const [name, skipsFirst] of names) {
      // Not resolved here: after a link, `..` leads elsewhere than it reads.
      include(name.startsWith("/") ? name : `${folder}/${name}`, isFortran);
      if (sought.has(name + skipsFirst + isFortran)) continue;
      sought.add(name + skipsFirst + isFortran);
      for (const place of search.placesOf(name, skipsFirst)) include(place, isFortran);
    }
  };
  const said = new Set<string>();
  for (const { directory, words } of commands) {
    const text = words
      .map((word, at) => (words[at - 1] === "-D" ? `-D${word}` : word))
      .filter((word) => (word.includes("-D") || !said.has(word)) && said.add(word))
      .join("\n")
      .replace(/(?:^|,)-D(\w+)=?/gm, "\n#define $1 ");
    const file = { path: "", text, isFortran: false, modified: Infinity };
    const forced = valuesOf(FILE_OPTION, words).map((name): [string, boolean] => [name, false]);
    follow([...forced, ...namedIn(file)], directory, false);
    yield file;
  }
  for (const [copy, place, bytes] of copiesIn(copies, ".c", ".f")) {
    const file = {
      path: located(place) ?? place,
      text: bytes.toString("latin1"),
      isFortran: copy.endsWith(".f"),
      modified: statSync(copy).mtimeMs,
    };
    copied.add(file.path + file.isFortran);
    follow(namedIn(file), dirname(file.path), file.isFortran);
    yield file;
  }
  for (const [key, [path, isFortran]] of included) {
    const read = copied.has(key) ? undefined : readIncluded(path, isFortran);
    if (!read) continue;
    // The system's headers are mostly comments, and every build reads them.
    const isPlain = !isFortran && system.some((folder) => path.startsWith(`${folder}/`));
    const file = isPlain ? { ...read, text: withoutComments(read.text) } : read;
    if (!path.endsWith(".mod")) follow(namedIn(file), dirname(path), isFortran);
    yield file;
  }
}
