/* A library's recipe can set flags and variables for the builds of its dependents. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "../elf/binary.ts";
import { unknown, type Evidence } from "./prediction.ts";

/** Up to the next method of a package.py, or the closing brace of one in a package.ts. */
const HOOK = /setup_?dependent_?(build|package)[^]*?(?=\n {4}(def |@)|\n {2}\}|$)/gi;
const READS_SPEC = /version|satisfies|variants|enabled|\.values?\b| in [\w.]*spec\b/;

/** From the copy of the recipe that it was built with. */
function hooksIn(prefix: string): string {
  const folder = join(prefix, ".spack", "repos");
  return (existsSync(folder) ? filesIn(folder) : [])
    .filter((path) => /\.(py|ts)$/.test(path))
    .flatMap((path) => readFileSync(path, "utf8").match(HOOK) ?? [])
    .join();
}

export function compareHooks(
  original: string,
  replacement: string,
  isOtherSpec: boolean,
): Evidence[] {
  const [was, is] = [original, replacement].map(hooksIn);
  if (was === is && !(isOtherSpec && READS_SPEC.test(is))) return [];
  return [
    unknown(
      "not-checked",
      "The library's recipe may now set up its dependents' builds in another way.",
    ),
  ];
}
