/*
 * A script or a recipe can choose by a library's release, or look into its files, and no compiler
 * sees it do that. What they could ask about is read from their text.
 */
import { readFileSync } from "../../system/any-name-fs.ts";
import { isScript } from "../../system/file-head.ts";

const SCRIPT =
  /\/((gnu)?make(file|vars)[^/]*|configure|cmakelists\.txt|meson\.build|scons(truct|cript)|wscript|jam(file|root)|build\.rs|[^/]+\.(mk|mak|make|cmake|pr[io]|bzl|sh|bash|csh|py|p[lm]|rb|tcl|lua))$/i;
/** CMake's notes on all that it has found, whether the project reads that or not. */
const NOTES = /\/CMakeFiles\//;
const COMMENT = /^[ \t]*#(?!\w).*/gm;
/** Not the options that number the package's own library, nor a key that a number is given to. */
const VERSION_LINE = /^.*version(?!-(info|number|script)|s?["']? ?:).*/gim;
/** Autoconf defines the package's own release on the line that has each HAVE_LIBX. */
const OWN_VERSION = /-D(PACKAGE_)?VERSION=/g;
/** `^zlib@2:`, `"zlib+pic" in spec`, and `spec["zlib"]` or `dependency("zlib")` but for its paths. */
const INSPECTION =
  /(?<!conflicts\(\s*["'])[%^]\s*([\w-]+)|["']([\w-]+)[ @+~][^"'\n]*["']\s+(?:not\s+)?in\b|(?:\w\[|dependency\()["']([\w-]+)(?::[^"']*)?["'][\])](?!\s*\.(?:prefix|home|libs|headers|command|mpi\w+)\b)/g;

export interface ScriptSources {
  /** The prefixes whose headers the build may have included. */
  readonly dependencies: readonly string[];
  /** The files of its recipe. */
  readonly recipes: readonly string[];
  /** Each virtual package below it, with the name of its provider. */
  readonly providers: readonly (readonly [virtual: string, name: string])[];
}

export type ScriptMentions = Record<"script" | "release" | "asked" | "inspected", Set<string>>;

/** "xml" is that of libxml2, of LibXml2_VERSION and of $XML_CONFIG. */
export const stemsIn = (text: string): string[] =>
  (text.toLowerCase().match(/[a-z]+/g) ?? [])
    .map((word) => word.replace(/^lib/, ""))
    .filter((stem) => stem.length > 1);

export function readScripts(
  staged: readonly string[],
  { dependencies, recipes, providers }: ScriptSources,
): ScriptMentions {
  const [script, release, asked, inspected] = [0, 1, 2, 3].map(() => new Set<string>());
  const scripts = staged.filter(
    (path) =>
      !NOTES.test(path) && (SCRIPT.test(path) || (/\/[^/.]+$/.test(path) && isScript(path))),
  );
  for (const path of [...recipes, ...scripts]) {
    // A generated makefile has the prefixes, whose names have the releases.
    const text = dependencies.reduce(
      (rest, prefix) => rest.replaceAll(prefix, ""),
      readFileSync(path, "latin1").replace(COMMENT, ""),
    );
    for (const pattern of [/\w+/g, /\w[\w.+-]*/g])
      for (const word of text.match(pattern) ?? []) script.add(word);
    for (const line of text.replace(OWN_VERSION, "").match(VERSION_LINE) ?? [])
      for (const stem of stemsIn(line)) asked.add(stem);
    // A recipe's numbers are mostly its own releases, and what it needs at least.
    if (recipes.includes(path))
      for (const [, ...names] of text.matchAll(INSPECTION)) inspected.add(names.join(""));
    else
      for (const number of new Set(text.match(/(?<![\w.])\d+(\.\d+)*/g)))
        number.split(".").forEach((_, at, parts) => release.add(parts.slice(0, at + 1).join(".")));
  }
  for (const [virtual, name] of providers) if (inspected.has(virtual)) inspected.add(name);
  return { script, release, asked, inspected };
}
