import type { Language } from "../spec/compiler-names.ts";

/** Paths of wrappers below libexec/spack. Build systems tell compilers apart by these names. */
export type WrapperLinks = Readonly<Partial<Record<Language, string>>>;

const family = (folder: string, c: string, cxx: string, fortran: string): WrapperLinks => ({
  c: `${folder}/${c}`,
  cxx: `${folder}/${cxx}`,
  fortran: `${folder}/${fortran}`,
});

const CLANG = family("clang", "clang", "clang++", "flang");
const ARM = family("arm", "armclang", "armclang++", "armflang");

/** By the compiler's package. A recipe may choose another of them for itself. */
export const COMPILER_FAMILIES: Readonly<Record<string, WrapperLinks>> = {
  acfl: ARM,
  aocc: family("aocc", "clang", "clang++", "flang"),
  "apple-clang": CLANG,
  atfl: ARM,
  cce: family("cce", "craycc", "case-insensitive/crayCC", "crayftn"),
  fj: family("fj", "fcc", "case-insensitive/FCC", "frt"),
  gcc: family("gcc", "gcc", "g++", "gfortran"),
  "intel-oneapi-compilers": family("oneapi", "icx", "icpx", "ifx"),
  "intel-oneapi-compilers-classic": family("intel", "icc", "icpc", "ifort"),
  llvm: CLANG,
  "llvm-amdgpu": family("rocmcc", "amdclang", "amdclang++", "amdflang"),
  nag: { fortran: "nag/nagfor" },
  nvhpc: family("nvhpc", "nvc", "nvc++", "nvfortran"),
  xl: family("xl", "xlc", "xlc++", "xlf90"),
};

/** For a compiler of no known family. */
export const PLAIN_LINKS = { c: "cc", cxx: "c++", fortran: "fc" } as const;

const linksFor = (language: Language): string[] =>
  Object.values(COMPILER_FAMILIES).flatMap((links) => links[language] ?? []);

/** Every wrapper, by the tool that it stands for. */
export const WRAPPER_LINKS = {
  C: ["cc", "c89", "c99", "cce/cc", "xl_r/xlc_r", ...linksFor("c")],
  CXX: [
    "c++",
    "case-insensitive/CC",
    "cce/case-insensitive/CC",
    "xl_r/xlc++_r",
    ...linksFor("cxx"),
  ],
  FC: ["fc", "f90", "f95", "ftn", "cce/ftn", "xl_r/xlf90_r", ...linksFor("fortran")],
  F77: ["f77", "xl/xlf", "xl_r/xlf_r"],
  OTHER: ["cpp", "ld", "ld.gold", "ld.lld"],
} as const;
