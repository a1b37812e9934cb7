import { existsSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { BinaryFile, BinaryFiles } from "../../elf/binary-files.ts";
import { Loader } from "../../elf/loader.ts";
import { libraryFolder } from "../../elf/system-libraries.ts";
import { isSystemPath } from "../../shell/system-paths.ts";
import { isInside } from "../../store/prefix-files.ts";
import { unsafe, type Evidence } from "../prediction.ts";

export const nameOf = ({ binary }: BinaryFile): string => binary.soname ?? basename(binary.path);

/** "libz" for libz.so.1, and "libfoo" for libfoo-2.1.so. */
export const stemOf = (name: string): string => name.replace(/(-[\d.]+)?\.so(\..*)?$/, "");

/** One prefix put in the place of another, and the loaders that see the store before and after. */
export class Swap {
  readonly before: Loader;
  readonly after: Loader;
  /** Both without links, like the path of a BinaryFile. */
  readonly original: string;
  readonly replacement: string;

  constructor(
    readonly files: BinaryFiles,
    originalPrefix: string,
    replacementPrefix: string,
    otherMoves: ReadonlyMap<string, string>,
  ) {
    const moves = [[originalPrefix, replacementPrefix], ...otherMoves];
    const redirect = (path: string): string => {
      const move = moves.find(([from]) => isInside(`${path}/`, from));
      return move ? move[1] + path.slice(move[0].length) : path;
    };
    this.before = new Loader({ files });
    this.after = new Loader({ files, redirect });
    this.original = realpathSync(originalPrefix);
    this.replacement = realpathSync(replacementPrefix);
  }

  isOriginal({ binary }: BinaryFile): boolean {
    return isInside(binary.path, this.original);
  }

  /** Of the files below /usr, only those named like one of the original's are the replacement's. */
  isReplacement(file: BinaryFile): boolean {
    if (!isSystemPath(this.replacement)) return isInside(file.binary.path, this.replacement);
    return ["lib", "lib64"].some((one) => existsSync(join(this.original, one, nameOf(file))));
  }

  /** The replacement's library of the same name, or else of the same name but for its version. */
  counterpartOf(library: BinaryFile): BinaryFile | undefined {
    const name = nameOf(library);
    const own = relative(this.original, dirname(library.binary.path));
    const paths = [own, "lib", "lib64", libraryFolder(library.binary)]
      .map((folder) => join(this.replacement, folder))
      .filter((directory) => existsSync(`${directory}/`))
      .flatMap((directory) => readdirSync(directory).map((entry) => join(directory, entry)))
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
}
