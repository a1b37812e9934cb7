/* Finds one needed library, in the order of ld.so(8) or of musl's loader. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { BinaryFiles, type BinaryFile } from "./binary-files.ts";
import { architectureKey, architectureName, type Architecture } from "./machines.ts";
import {
  cachedDirectories,
  configuredDirectories,
  defaultDirectories,
  libraryFolder,
  muslDirectories,
  muslLoaderOf,
  supportedLevels,
} from "./system-libraries.ts";

export interface SearchSettings {
  /** The value of LD_LIBRARY_PATH. */
  readonly libraryPath?: string;
  /** What relative paths start from. "/" unless given. */
  readonly workingDirectory?: string;
  /** The folder of ld.so.conf and ld.so.cache. "/etc" unless given. */
  readonly systemConfiguration?: string;
  /** Stands in for rewriting the files: it is applied to each path that they hold. */
  readonly redirect?: (path: string) => string;
  /** To share what has been read with another search. */
  readonly files?: BinaryFiles;
}

export type FoundBy =
  "RPATH" | "LD_LIBRARY_PATH" | "RUNPATH" | "ld.so.conf" | "default path" | "path" | "interpreter";

interface SearchFolder {
  readonly directory: string;
  readonly foundBy: FoundBy;
  /** The file that names the folder: a binary for RPATH and RUNPATH, or a part of ld.so.conf. */
  readonly namedIn?: string;
}

/** A file that needs libraries. */
export interface Requester {
  readonly path: string;
  readonly file: BinaryFile;
  /** The one that first needed it. */
  readonly parent?: Requester;
}

export interface Found extends Omit<SearchFolder, "directory"> {
  readonly path: string;
  readonly file: BinaryFile;
}

export interface NotFound {
  readonly searched: readonly string[];
  /** Files of the right name that the loader does not take, each with the reason. */
  readonly rejected: readonly string[];
}

/** musl is one file, which is also the loader, under all of these names. */
const MUSL_ITSELF = /^lib(c|pthread|rt|m|dl|util|xnet)\./;

/** The requester, the one that needed it, and so on up to the program. */
const chainOf = (requester: Requester): Requester[] =>
  requester.parent ? [requester, ...chainOf(requester.parent)] : [requester];

export class LibrarySearch {
  readonly files: BinaryFiles;
  readonly #levels = new Map<string, string[]>();
  #system?: { configured: Map<string, string>; cached: Map<string, string[]> | undefined };

  constructor(private readonly settings: SearchSettings) {
    this.files = settings.files ?? new BinaryFiles();
  }

  find(name: string, requester: Requester): Found | NotFound {
    const { binary } = requester.file;
    const searched = new Set<string>();
    const rejected: string[] = [];
    for (const [path, { directory, ...origin }] of this.#candidates(name, requester)) {
      searched.add(directory);
      const file = this.files.open(path);
      if (file === "absent") continue;
      if (file !== "invalid" && architectureKey(file.binary) !== architectureKey(binary)) {
        rejected.push(`${path} is for ${architectureName(file.binary)}`);
        continue;
      }
      if (file !== "invalid" && file.binary.isDynamic) return { path, file, ...origin };
      // The loader passes over a file for another machine, but gives up at any other.
      rejected.push(`${path} is not a shared library`);
      break;
    }
    return { searched: [...searched], rejected: [...new Set(rejected)] };
  }

  *#candidates(name: string, requester: Requester): Generator<[string, SearchFolder]> {
    if (name.includes("/")) {
      const path = this.#redirected(name, requester);
      yield [path, { directory: dirname(path), foundBy: "path" }];
      return;
    }
    const chain = chainOf(requester);
    const musl = muslLoaderOf(chain.at(-1)!.file.binary);
    if (musl) {
      yield* this.#muslCandidates(name, chain, musl);
      return;
    }
    for (const folder of this.#folders(name, chain)) {
      for (const level of this.#levelsIn(folder.directory))
        yield [`${folder.directory}/glibc-hwcaps/${level}/${name}`, folder];
      yield [`${folder.directory}/${name}`, folder];
    }
  }

  /** Here a RUNPATH is only another name for an RPATH, and both come after LD_LIBRARY_PATH. */
  *#muslCandidates(
    name: string,
    chain: readonly Requester[],
    interpreter: string,
  ): Generator<[string, SearchFolder]> {
    const loader = this.settings.redirect?.(interpreter) ?? interpreter;
    if (MUSL_ITSELF.test(name)) {
      yield [loader, { directory: dirname(loader), foundBy: "interpreter" }];
      return;
    }
    const folders: SearchFolder[] = [
      ...this.#libraryPath(chain, /:+/),
      ...chain.flatMap((one) => [
        ...this.#foldersIn(one, one.file.binary.runpath === undefined ? "RPATH" : "RUNPATH"),
      ]),
      ...muslDirectories(loader).map((directory) => ({
        directory,
        foundBy: "default path" as const,
      })),
    ];
    for (const folder of folders) yield [`${folder.directory}/${name}`, folder];
  }

  *#libraryPath(chain: readonly Requester[], separator: RegExp): Generator<SearchFolder> {
    const { libraryPath } = this.settings;
    for (const entry of libraryPath ? libraryPath.split(separator) : [])
      yield { directory: this.#expanded(entry, chain.at(-1)!), foundBy: "LD_LIBRARY_PATH" };
  }

  *#folders(name: string, chain: readonly Requester[]): Generator<SearchFolder> {
    const [requester] = chain;
    const { binary } = requester.file;
    for (const one of chain) {
      // An RPATH serves the libraries below its file too, and a RUNPATH switches it off.
      if (binary.runpath === undefined && one.file.binary.runpath === undefined)
        yield* this.#foldersIn(one, "RPATH");
    }
    yield* this.#libraryPath(chain, /[:;]/);
    yield* this.#foldersIn(requester, "RUNPATH");
    yield* this.#systemFolders(name, binary, binary.searchesSystem);
  }

  *#foldersIn(holder: Requester, foundBy: "RPATH" | "RUNPATH"): Generator<SearchFolder> {
    const list = holder.file.binary[foundBy === "RPATH" ? "rpath" : "runpath"];
    for (const entry of list ? list.split(":") : [])
      yield { directory: this.#redirected(entry, holder), foundBy, namedIn: holder.path };
  }

  *#systemFolders(
    name: string,
    machine: Architecture,
    withDefaults: boolean,
  ): Generator<SearchFolder> {
    const folder = this.settings.systemConfiguration ?? "/etc";
    const { configured, cached } = (this.#system ??= {
      configured: configuredDirectories(`${folder}/ld.so.conf`),
      cached: cachedDirectories(`${folder}/ld.so.cache`),
    });
    const defaults = defaultDirectories(machine);
    // The loader knows of ld.so.conf only what ldconfig has put into the cache.
    for (const directory of cached ? (cached.get(name) ?? []) : configured.keys()) {
      const namedIn = configured.get(directory);
      const isDefault = defaults.some((one) => `${directory}/`.startsWith(`${one}/`));
      if (withDefaults || !isDefault)
        yield {
          directory,
          foundBy: isDefault && !namedIn ? "default path" : "ld.so.conf",
          namedIn,
        };
    }
    if (withDefaults)
      for (const directory of defaults) yield { directory, foundBy: "default path" };
  }

  #levelsIn(directory: string): string[] {
    let levels = this.#levels.get(directory);
    if (!levels) {
      levels = existsSync(`${directory}/glibc-hwcaps`) ? supportedLevels() : [];
      this.#levels.set(directory, levels);
    }
    return levels;
  }

  #redirected(entry: string, holder: Requester): string {
    return this.#expanded(this.settings.redirect?.(entry) ?? entry, holder);
  }

  /** It leaves `..` to the kernel, which resolves the links before it. */
  #expanded(entry: string, { path, file: { binary } }: Requester): string {
    const expanded = entry.replace(
      /\$(?:(ORIGIN|LIB|PLATFORM)\b|\{(ORIGIN|LIB|PLATFORM)\})/g,
      (_all, bare?: string, braced?: string) => {
        const token = bare ?? braced;
        // The kernel tells a program its real place; a library knows only the path it was found at.
        if (token === "ORIGIN") return dirname(binary.isProgram ? binary.path : path);
        return token === "LIB" ? libraryFolder(binary) : architectureName(binary);
      },
    );
    const base = isAbsolute(expanded) ? "" : `${this.settings.workingDirectory ?? ""}/`;
    return (base + expanded).replace(/\/+$/, "");
  }
}
