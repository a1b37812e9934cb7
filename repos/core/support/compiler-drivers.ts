import { basename } from "node:path";

export type Language = "c" | "cxx" | "fortran";

/** The program to use for each language: of `gcc`, `gcc-12` and their like, the plainest. */
export function compilerDrivers(
  paths: readonly string[],
  patterns: Record<Language, RegExp>,
): Partial<Record<Language, string>> {
  const plainestFirst = paths.toSorted((a, b) => a.length - b.length);
  const drivers = Object.entries(patterns).flatMap(([language, pattern]) => {
    const path = plainestFirst.find((each) => pattern.test(basename(each)));
    return path ? [[language, path] as const] : [];
  });
  return Object.fromEntries(drivers);
}
