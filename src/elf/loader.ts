/* Works out what the dynamic linker would load for a file, without running anything. */
import { basename } from "node:path";
import { TspackError } from "../system/errors.ts";
import type { BinaryFile } from "./binary-files.ts";
import { readBinary } from "./binary.ts";
import {
  LibrarySearch,
  type Found,
  type FoundBy,
  type NotFound,
  type SearchSettings,
} from "./library-search.ts";

export interface LoadedObject {
  /** The name that it was first needed under. */
  readonly name: string;
  /** Where it was found, with its links unresolved. */
  readonly path: string;
  readonly file: BinaryFile;
  /** These three are absent for the file that was asked about. */
  readonly parent?: LoadedObject;
  readonly foundBy?: FoundBy;
  readonly namedIn?: string;
  /** What each name that it needs stands for. Those that were not found are left out. */
  readonly libraries: Map<string, LoadedObject>;
}

export interface MissingLibrary extends NotFound {
  readonly name: string;
  readonly neededBy: LoadedObject;
}

/** A file with all that is loaded for it. */
export interface Closure {
  /** The file itself and then its libraries, breadth first: the order in which symbols are sought. */
  readonly objects: readonly LoadedObject[];
  readonly missingLibraries: readonly MissingLibrary[];
}

/** One loader reads each library once, so use it for all the files of a command. */
export class Loader {
  readonly #search: LibrarySearch;

  constructor(private readonly settings: SearchSettings = {}) {
    this.#search = new LibrarySearch(settings);
  }

  load(path: string): Closure {
    const root = { name: basename(path), path, file: this.#open(path), libraries: new Map() };
    const objects: LoadedObject[] = [];
    const missingLibraries: MissingLibrary[] = [];
    const byName = new Map<string, LoadedObject>();
    const byFile = new Map<BinaryFile, LoadedObject>();
    const add = (object: LoadedObject): LoadedObject => {
      const { soname } = object.file.binary;
      if (soname !== undefined && !byName.has(soname)) byName.set(soname, object);
      byFile.set(object.file, object);
      objects.push(object);
      return object;
    };
    add(root);
    const interpreter = this.#interpreterOf(root, missingLibraries);
    for (const parent of objects) {
      for (const name of parent.file.binary.needed) {
        let library = byName.get(name);
        if (!library) {
          const isInterpreter = name === interpreter?.file.binary.soname;
          const found = isInterpreter ? interpreter : this.#search.find(name, parent);
          if (!("file" in found)) {
            missingLibraries.push({ name, neededBy: parent, ...found });
            continue;
          }
          library = byFile.get(found.file) ?? add({ name, ...found, parent, libraries: new Map() });
          byName.set(name, library);
        }
        parent.libraries.set(name, library);
      }
    }
    return { objects, missingLibraries };
  }

  #open(path: string): BinaryFile {
    const file = this.#search.files.open(path);
    if (typeof file !== "string") return file;
    if (file === "absent") throw new TspackError("NO_SUCH_FILE", `Cannot read a file at ${path}.`);
    // If it is damaged, this says how.
    readBinary(path);
    throw new TspackError("NOT_ELF", `${path} is not an ELF program or shared library.`, {
      hint: "Scripts, object files and static libraries load no libraries themselves.",
    });
  }

  #interpreterOf(root: LoadedObject, missing: MissingLibrary[]): Found | undefined {
    const name = root.file.binary.interpreter;
    if (name === undefined) return undefined;
    const path = this.settings.redirect?.(name) ?? name;
    const file = this.#search.files.open(path);
    if (typeof file !== "string") return { path, file, foundBy: "interpreter" };
    missing.push({ name, neededBy: root, searched: [], rejected: [] });
    return undefined;
  }
}
