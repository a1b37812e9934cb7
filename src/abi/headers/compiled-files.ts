/* The files that a build compiled, from the copies that share/spack/wrapper.c has left. */
import { basename, dirname, join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { readdirSync, readFileSync, realpathSync, statSync } from "../../system/any-name-fs.ts";
import { hasErrorCode } from "../../system/errors.ts";
import { decodeName } from "../../system/file-names.ts";
import { C_HEADER } from "./headers.ts";

export interface CompiledFile {
  /** The real path of an included file. A source has none, as it may be gone. */
  readonly path?: string;
  readonly text: string;
  readonly isFortran: boolean;
}

interface Compilation {
  readonly directory: string;
  readonly command: readonly string[];
  readonly source: string;
  readonly text: string;
}

const FORTRAN_SOURCE = /\.(f|for|ftn|fpp|f\d\d)$/i;
const FOLDER_OPTION = /^-(?:I|J|isystem|iquote|idirafter)(.*)/;
const FILE_OPTION = /^--?(?:include|imacros)=?(.*)/;
/** In any directive, since a macro may hold the name of a file to include. */
const NAMED_FILE = /(?:#[ \t]*\w+\b[^\n"<#]*|^[ \t]*include[ \t]*)["<']([^\0\n">']+)/gim;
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

/** A copy has the folder, the source's name and the command, each ended by a zero, then a zero and the text. */
function readCompilation(path: string): Compilation {
  const bytes = readFileSync(path);
  const end = bytes.indexOf("\0\0");
  const [directory, source, ...command] = decodeName(bytes.subarray(0, end)).split("\0");
  return { directory, source, command, text: bytes.toString("latin1", end + 2) };
}

const valuesOf = (option: RegExp, command: readonly string[]): string[] =>
  command.flatMap((word, at) => {
    const value = option.exec(word)?.[1];
    return value === undefined ? [] : value || (command[at + 1] ?? []);
  });

/** The folders of all commands as one search path, in which every match counts. */
class SearchPath {
  readonly #folders = new Set<string>();
  readonly #byEntry = new Map<string, string[]>();

  add(folder: string): void {
    if (this.#folders.has(folder)) return;
    this.#folders.add(folder);
    for (const entry of [".", "..", ...(ifThere(() => readdirSync(folder)) ?? [])]) {
      if (!this.#byEntry.get(entry)?.push(folder)) this.#byEntry.set(entry, [folder]);
    }
  }

  placesOf(name: string): string[] {
    return (this.#byEntry.get(name.split("/")[0]) ?? []).map((folder) => `${folder}/${name}`);
  }
}

function textOf(path: string): string | undefined {
  // A macro may as well name /dev/urandom, a file of /proc that never ends, or a data set.
  const status = ifThere(() => statSync(path));
  if (!status?.isFile() || status.size === 0) return undefined;
  if (!C_HEADER.test(path) && status.size > LARGEST_WITHOUT_SUFFIX) return undefined;
  const bytes = ifThere(() => readFileSync(path));
  if (path.endsWith(".mod"))
    return (bytes?.[0] === 0x1f ? gunzipSync(bytes) : bytes)?.toString("latin1");
  // Or the program that was built, as `#define PACKAGE "gzip"` does.
  return bytes?.includes(0) && !C_HEADER.test(path) ? undefined : bytes?.toString("latin1");
}

/**
 * Each command and source, and all that they may have included in any branch of an #if. The
 * system's own folders are not searched.
 */
export function* compiledFiles(copies: string): Generator<CompiledFile> {
  const paths = readdirSync(copies).map((name) => join(copies, name));
  const search = new SearchPath();
  for (const path of paths) {
    const { directory, command } = readCompilation(path);
    for (const folder of valuesOf(FOLDER_OPTION, command)) search.add(resolve(directory, folder));
  }
  const [sought, tried] = [new Set<string>(), new Set<string>()];
  const included = new Map<string, boolean>();
  const include = (place: string, isFortran: boolean): void => {
    if (tried.has(place + isFortran)) return;
    tried.add(place + isFortran);
    const path = ifThere(() => realpathSync(place));
    if (path === undefined || included.get(path) || included.get(path) === isFortran) return;
    // One that Fortran includes too is read again, as Fortran.
    included.delete(path);
    included.set(path, isFortran);
  };
  const follow = (text: string, folder: string, isFortran: boolean, also: string[] = []): void => {
    const names = [
      ...also,
      ...Array.from(text.matchAll(NAMED_FILE), ([, name]) =>
        decodeName(Buffer.from(name, "latin1")),
      ),
      ...Array.from(
        isFortran ? text.matchAll(USED_MODULE) : [],
        ([, name]) => `${name.toLowerCase()}.mod`,
      ),
      ...(COMPUTED_INCLUDE.test(text)
        ? (ifThere(() => readdirSync(folder)) ?? []).filter((name) => C_HEADER.test(name))
        : []),
    ];
    for (const name of names) {
      // Not resolved here: after a link, `..` leads elsewhere than it reads.
      include(name.startsWith("/") ? name : `${folder}/${name}`, isFortran);
      if (sought.has(name + isFortran)) continue;
      sought.add(name + isFortran);
      for (const place of search.placesOf(name)) include(place, isFortran);
    }
  };
  for (const path of paths) {
    const { directory, command, source, text } = readCompilation(path);
    const isFortran =
      FORTRAN_SOURCE.test(source) || command.some((word) => /^(-x)?f(77|95)/.test(word));
    const defined = command.join("\n").replace(/^-D/gm, "#define ");
    follow(defined, directory, isFortran, valuesOf(FILE_OPTION, command));
    follow(text, dirname(resolve(directory, source)), isFortran);
    yield { text: `${defined}\n${text}`, isFortran };
  }
  for (const [path, isFortran] of included) {
    const text = textOf(path);
    if (text === undefined) continue;
    if (!basename(path).endsWith(".mod")) follow(text, dirname(path), isFortran);
    yield { path, text, isFortran };
  }
}
