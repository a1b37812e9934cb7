import { existsSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { BinaryFile, BinaryFiles } from "../../elf/binary-files.ts";
import { MissingSymbols } from "../../elf/bindings.ts";
import { Loader } from "../../elf/loader.ts";
import { libraryFolder } from "../../elf/system-libraries.ts";
import { isSystemPath } from "../../shell/system-paths.ts";
import { isInside } from "../../store/prefix-files.ts";
import { unsafe, type Evidence } from "../prediction.ts";

export const LIBRARY_FOLDERS = ["lib", "lib64"];

export const nameOf = ({ binary }: BinaryFile): string => binary.soname ?? basename(binary.path);

/** "libz" for libz.so.1, and "libfoo" for libfoo-2.1.so. */
export const stemOf = (name: string): string => name.replace(/(-[\d.]+)?\.so(\..*)?$/, "");

const entriesOf = (directory: string): string[] =>
  existsSync(`${directory}/`) ? readdirSync(directory).map((name) => join(directory, name)) : [];

/** One prefix put in the place of another, and the loaders that see the store before and after. */
export class Swap {
  readonly before: Loader;
  readonly after: Loader;
  readonly missingSymbols = new MissingSymbols();
  /** Both without links, like the path of a BinaryFile. */
  readonly original: string;
  readonly replacement: string;
  #stems: ReadonlySet<string> | undefined;

  constructor(
    readonly files: BinaryFiles,
    originalPrefix: string,
    replacementPrefix: string,
    otherMoves: ReadonlyMap<string, string>,
  ) {
    const moves = [[originalPrefix, replacementPrefix], ...otherMoves].filter(
      ([from]) => !isSystemPath(from),
    );
    const redirect = (path: string): string => {
      const move = moves.find(([from]) => isInside(`${path}/`, from));
      return move ? move[1] + path.slice(move[0].length) : path;
    };
    this.before = new Loader({ files });
    // A splice adds these to the search path wherever changing the prefix is not enough.
    const libraryPath = [replacementPrefix, ...otherMoves.values()]
      .filter((prefix) => !isSystemPath(prefix))
      .flatMap((prefix) => LIBRARY_FOLDERS.map((folder) => join(prefix, folder)))
      .join(":");
    this.after = new Loader({ files, redirect, libraryPath });
    this.original = realpathSync(originalPrefix);
    this.replacement = realpathSync(replacementPrefix);
  }

  isOriginal(file: BinaryFile): boolean {
    return this.#belongs(file, this.original, this.replacement);
  }

  isReplacement(file: BinaryFile): boolean {
    return this.#belongs(file, this.replacement, this.original);
  }

  /** The replacement's library of the same name, or else of the same name but for its version. */
  counterpartOf(library: BinaryFile): BinaryFile | undefined {
    const name = nameOf(library);
    const own = relative(this.original, dirname(library.binary.path));
    const paths = [own, ...LIBRARY_FOLDERS, libraryFolder(library.binary)]
      .flatMap((folder) => entriesOf(join(this.replacement, folder)))
      .filter((path) => stemOf(basename(path)) === stemOf(name));
    return [...paths.filter((path) => basename(path) === name), ...paths]
      .map((path) => this.files.open(path))
      .find((file) => typeof file !== "string");
  }

  /** Why the replacement cannot stand in for a library under its name, if it cannot. */
  namingProblem(library: BinaryFile, counterpart = this.counterpartOf(library)): Evidence[] {
    const name = nameOf(library);
    if (!counterpart) return [unsafe("missing-library", `The replacement has no ${name}.`)];
    const next = nameOf(counterpart);
    return next === name ? [] : [unsafe("soname", `The soname changed from ${name} to ${next}.`)];
  }

  /** Below /usr, a package's libraries are known only by the names of those of its `other` build. */
  #belongs(file: BinaryFile, prefix: string, other: string): boolean {
    const { path } = file.binary;
    if (!isSystemPath(prefix)) return isInside(path, prefix);
    this.#stems ??= new Set(
      LIBRARY_FOLDERS.flatMap((folder) => entriesOf(join(other, folder))).map((one) =>
        stemOf(basename(one)),
      ),
    );
    return this.#stems.has(stemOf(nameOf(file))) && !isInside(path, other);
  }
}
