import { existsSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { gunzipSync } from "node:zlib";
import { filesIn } from "../../elf/binary.ts";
import { scanHeader, type DeclarationKind } from "./scan-header.ts";

const C_HEADER = /\.(h|hh|hpp|hxx|h\+\+|H|inl|ipp|tcc|txx|inc|def|cuh)$|\/include\/(.*\/)?[^./]+$/;
const FORTRAN_MODULE = /\.s?mod$/;

export type HeaderKind = DeclarationKind | "Fortran module";

/** The headers below a prefix, by their paths from it. */
export const headerPathsIn = (prefix: string): string[] =>
  filesIn(prefix)
    .map((path) => `/${relative(prefix, path)}`)
    .filter((path) => !path.startsWith("/share/"))
    .filter((path) => C_HEADER.test(path) || FORTRAN_MODULE.test(path));

/** gfortran packs a module, and names the source file in its first line. */
function moduleText(bytes: Buffer): string {
  try {
    return gunzipSync(bytes).toString("latin1").replace(/^.*/, "");
  } catch {
    return bytes.toString("latin1");
  }
}

/** What the installed headers of a package declare. */
export class Headers {
  /** A name has several texts if it is overloaded, or differs between the branches of an #if. */
  readonly declarations = new Map<HeaderKind, Map<string, Set<string>>>();
  readonly fileNames = new Set<string>();

  constructor(prefix: string, paths: readonly string[]) {
    for (const path of paths.filter((one) => existsSync(join(prefix, one)))) {
      const bytes = readFileSync(join(prefix, path));
      this.fileNames.add(basename(path));
      if (FORTRAN_MODULE.test(path)) this.#add("Fortran module", basename(path), moduleText(bytes));
      else
        for (const { kind, name, text } of scanHeader(bytes.toString().replaceAll(prefix, "")))
          this.#add(kind, name, text);
    }
  }

  textsOf(kind: HeaderKind, name: string): ReadonlySet<string> | undefined {
    return this.declarations.get(kind)?.get(name);
  }

  #add(kind: HeaderKind, name: string, text: string): void {
    const names = this.declarations.get(kind) ?? new Map<string, Set<string>>();
    this.declarations.set(kind, names.set(name, (names.get(name) ?? new Set<string>()).add(text)));
  }
}
