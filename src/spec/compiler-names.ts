/** The names that compilers had before they became packages. `%` still takes and prints them. */
const PACKAGE_BY_LEGACY_NAME: ReadonlyMap<string, string> = new Map([
  ["clang", "llvm"],
  ["oneapi", "intel-oneapi-compilers"],
  ["intel", "intel-oneapi-compilers-classic"],
  ["rocmcc", "llvm-amdgpu"],
  ["arm", "acfl"],
]);

/** The virtual packages that compilers provide. */
export const LANGUAGES = ["c", "cxx", "fortran"] as const;

export type Language = (typeof LANGUAGES)[number];

export const isLanguage = (name: string): name is Language => LANGUAGES.some((one) => one === name);

/** "llvm" for "clang"; any other name is returned as it is. */
export function compilerPackageName(name: string): string {
  return PACKAGE_BY_LEGACY_NAME.get(name) ?? name;
}

/** "clang" for "llvm"; any other name is returned as it is. */
export function legacyCompilerName(name: string): string {
  for (const [legacy, current] of PACKAGE_BY_LEGACY_NAME) if (current === name) return legacy;
  return name;
}
