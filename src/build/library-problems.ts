/* Whether an installation finds its shared libraries by itself, on any machine and in any shell. */
import { relative } from "node:path";
import picomatch from "picomatch";
import { binariesIn, type Binary } from "../elf/binary.ts";
import { LibrarySearch } from "../elf/library-search.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { isInside } from "../store/prefix-files.ts";
import { realpathSync } from "../system/any-name-fs.ts";
import type { Warn } from "../system/errors.ts";

export interface LibraryProblem {
  /** Below the prefix. */
  readonly file: string;
  /** `systemPath` is where this machine happens to have one that no rpath leads to. */
  readonly unresolved: readonly { readonly name: string; readonly systemPath?: string }[];
  /** They depend on the folder that the program is started in. */
  readonly relativeRpaths: readonly string[];
}

/** Libraries that only the system can supply, each named without ".so.N". */
const SYSTEM_LIBRARIES = {
  loaderAndKernel: "ld-linux* ld-musl-* ld64 linux-vdso libselinux libudev",
  libc: "lib{anl,c,dl,m,memusage,mvec,nsl,nss_*,pcprofile,pthread,resolv,rt,SegFault,thread_db,util}",
  compilerRuntime: "lib{{a,l,t,ub}san,atomic,cc1,gcc_s,gfortran,gomp,itm,quadmath,ssp,stdc++}",
  drivers: "libcuda libur_loader",
};
const SYSTEM_PATTERNS = Object.values(SYSTEM_LIBRARIES).flatMap((names) =>
  names.split(" ").map((name) => `${name}.so.*`),
);
const OWN_PATHS = ["RPATH", "RUNPATH", "path", "interpreter"];
const C_LIBRARIES = ["glibc", "musl"];

const isRelative = (path: string): boolean => !/^(\/|\$ORIGIN\b|\$\{ORIGIN\})/.test(path);

export class LibraryCheck {
  // No such folder can exist, so a relative path finds nothing.
  readonly #search = new LibrarySearch({ workingDirectory: "/dev/null" });

  constructor(private readonly warn: Warn) {}

  /** `allowed` are the recipe's own patterns for libraries that need not be found. */
  problemsOf(
    node: ConcreteSpec,
    prefix: string,
    allowed: readonly string[] = [],
  ): LibraryProblem[] {
    const isAllowed = picomatch([...SYSTEM_PATTERNS, ...allowed]);
    // The wrapper writes no rpath for an external in a system folder.
    const externals = node
      .traverse({ types: ["link"] })
      .flatMap(({ name, external }) => (C_LIBRARIES.includes(name) ? [] : (external?.path ?? [])));
    return binariesIn(prefix, this.warn).flatMap((binary) => {
      const needed = binary.needed.filter((name) => !isAllowed(name));
      const unresolved = this.#unresolved(binary, needed, externals);
      const rpaths = (binary.runpath ?? binary.rpath ?? "").split(":").filter(Boolean);
      const relativeRpaths = binary.needed.length > 0 ? rpaths.filter(isRelative) : [];
      if (unresolved.length + relativeRpaths.length === 0) return [];
      return { file: relative(prefix, binary.path), unresolved, relativeRpaths };
    });
  }

  #unresolved(
    { path }: Binary,
    names: readonly string[],
    externals: readonly string[],
  ): LibraryProblem["unresolved"] {
    const file = this.#search.files.open(path);
    if (typeof file === "string") return [];
    return names.flatMap((name) => {
      const found = this.#search.find(name, { path, file });
      if (!("file" in found)) return { name };
      if (OWN_PATHS.includes(found.foundBy)) return [];
      const real = realpathSync(found.path);
      const isDeclared = externals.some((external) => isInside(real, external));
      return isDeclared ? [] : { name, systemPath: found.path };
    });
  }
}

/** Indented lines, for a message that has named the package. */
export function describeLibraryProblems(problems: readonly LibraryProblem[]): string {
  const lines = problems.flatMap(({ file, unresolved, relativeRpaths }) => [
    `    ${file}`,
    ...unresolved.map(({ name, systemPath }) => {
      const aside = systemPath ? ` in an rpath (this machine has ${systemPath})` : "";
      return `        ${name} => not found${aside}`;
    }),
    ...relativeRpaths.map((rpath) => `        ${rpath} => relative rpath`),
  ]);
  return lines.join("\n");
}
