/* What unpacked sources show about how they are built. */
import { readFileSync, lstatSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { filesBelow } from "../../recipe/find-files.ts";
import { simplifyName } from "../guess-name.ts";
import type { TemplateName } from "./templates.ts";

export interface SourceFacts {
  readonly template: TemplateName;
  /** The folder with the build files, if it is not the top one. */
  readonly subdirectory?: string;
  readonly languages: readonly string[];
  /** Build dependencies beyond those of the template. */
  readonly tools: readonly string[];
  readonly description?: string;
  /** The variables by which a makefile learns where to install. */
  readonly prefixVariables?: readonly string[];
  /** What a makefile builds, if it cannot be told where to install it. */
  readonly products?: readonly string[];
}

export const NO_FACTS: SourceFacts = { template: "generic", languages: [], tools: [] };

/** Among the files of one folder, an earlier row wins. */
const CLUES: readonly (readonly [RegExp, TemplateName])[] = [
  [/^PKG-INFO$/, "python"],
  [/^NAMESPACE$/, "r"],
  [/^CMakeLists\.txt$/, "cmake"],
  [/^meson\.build$/, "meson"],
  [/^waf$/, "waf"],
  [/^configure$/, "autotools"],
  [/^configure\.(ac|in)$/, "autoreconf"],
  [/^(pyproject\.toml|setup\.py)$/, "python"],
  [/^Cargo\.toml$/, "cargo"],
  [/^go\.mod$/, "go"],
  [/^pom\.xml$/, "maven"],
  [/^SConstruct$/, "scons"],
  [/^Makefile\.PL$/, "perlmake"],
  [/^Build\.PL$/, "perlbuild"],
  [/\.gemspec$/, "ruby"],
  [/\.rockspec$/, "lua"],
  [/^(GNUm|[Mm])akefile$/, "makefile"],
  [/\.pro$/, "qmake"],
  [/^(WORKSPACE|MODULE\.bazel)$/, "bazel"],
  [/^DESCRIPTION$/, "octave"],
];
/** Folders whose build files are not the project's. */
const ASIDE = /(^|\/)(docs?|tests?|examples?|contrib|third[_-]?party|vendor|extern(al)?)\//i;
const SUFFIXES = {
  c: /\.c$/,
  cxx: /\.(cc|cpp|cxx|c\+\+|C)$/,
  fortran: /\.(f|for|ftn|f77|f9[05]|f0[38])$/i,
};
const SYSTEM_PATH = /([ >]|DESTDIR[)}])\/(usr|etc|opt|var|s?bin|lib)\b/;
const FIXED_FOLDER = /^(s?bin|man|lib|inc(lude)?|inst(all)?)_?dir\s*[:?]?=\s*\//im;

function textOf(path: string): string {
  // An archive's link may lead anywhere.
  return lstatSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, "utf8") : "";
}

function languagesAskedFor(template: TemplateName, folder: string): string[] {
  const named = (text: string, patterns: Record<string, RegExp>): string[] =>
    Object.keys(patterns).filter((language) => patterns[language].test(text));
  if (template === "cmake") {
    const text = textOf(join(folder, "CMakeLists.txt")).replace(/#.*|"[^"]*"/g, "");
    const words = (command: RegExp): string =>
      [...text.matchAll(command)].map((call) => ` ${call[1]} `).join("");
    const patterns = { c: /\sC\s/, cxx: /\sCXX\s/, fortran: /\sFortran\s/ };
    const project = words(/\bproject\s*\(([^)]*)\)/gi);
    const own = named(project, patterns);
    // A project that names no language gets these two, and fails if either compiler is missing.
    const implied = own.length > 0 || /\sNONE\s/.test(project) ? own : ["c", "cxx"];
    return [...implied, ...named(words(/\benable_language\s*\(([^)]*)\)/gi), patterns)];
  }
  if (template === "meson") {
    return named(textOf(join(folder, "meson.build")), {
      c: /'c'/,
      cxx: /'cpp'/,
      fortran: /'fortran'/,
    });
  }
  return named(textOf(join(folder, "configure.ac")), {
    c: /AC_PROG_CC|LT_INIT/,
    cxx: /AC_PROG_CXX/,
    fortran: /AC_PROG_F(C|77)/,
  });
}

function pythonTools(folder: string): string[] {
  const section = /^\[build-system\]([^]*?)(?=^\[|(?![^]))/m.exec(
    textOf(join(folder, "pyproject.toml")),
  );
  const list = /^requires\s*=\s*\[((?:"[^"]*"|'[^']*'|[^\]])*)\]/m.exec(
    section?.[1].replace(/#.*/g, "") ?? "",
  );
  // One with a marker, after a semicolon, is needed only on some systems.
  const required = [...(list?.[1] ?? `"setuptools"`).matchAll(/"([^"]*)"|'([^']*)'/g)]
    .map((match) => match[1] ?? match[2])
    .filter((text) => !text.includes(";"))
    .map((text) => simplifyName(/^[\w.-]*/.exec(text)?.[0] ?? ""));
  return required
    .filter((name) => name !== "wheel")
    .map((name) => (/^(cmake|ninja|meson)$/.test(name) ? name : `py-${name}`));
}

/** `make install` is used only where it heeds a prefix: otherwise it would write into the system. */
function makefileFacts(path: string): Partial<SourceFacts> {
  const text = textOf(path);
  const included = [...text.matchAll(/^-?include\s+([\w./-]+)\s*$/gm)].map(([, name]) =>
    textOf(join(dirname(path), name)),
  );
  const all = [text, ...included].join("\n");
  const used = ["PREFIX", "prefix"].filter((name) =>
    new RegExp(`\\$[({]${name}[)}]|^${name}\\s*[:?]?=`, "m").test(all),
  );
  const rule = /^install\b[^=\n]*:.*(\n\t.*)*/m.exec(all)?.[0];
  if (rule && used.length > 0 && !SYSTEM_PATH.test(rule) && !FIXED_FOLDER.test(all))
    return { prefixVariables: used };
  const [, target = "", prerequisites = ""] = /^(\w[\w.-]*)[\w .-]*:(?!=)(.*)/m.exec(text) ?? [];
  const products = /^(all|default)$/.test(target) ? prerequisites.trim().split(/\s+/) : [target];
  return { products: products.filter((name) => /^\w[\w.-]*$/.test(name)) };
}

/** `chosen` is the user's word on the build system. */
export function inspectSources(root: string, chosen?: TemplateName): SourceFacts {
  const files = filesBelow(root, /./)
    .map((path) => relative(root, path))
    .filter((path) => !ASIDE.test(path));
  const [clue] = files
    .map((path) => ({
      path,
      depth: path.split("/").length,
      rank: CLUES.findIndex(
        ([name, kind]) => name.test(basename(path)) && (chosen ?? kind) === kind,
      ),
    }))
    .filter(({ rank, depth }) => rank >= 0 && depth <= 3)
    .sort((a, b) => a.depth - b.depth || a.rank - b.rank);
  const template = chosen ?? (clue ? CLUES[clue.rank][1] : "generic");
  const subdirectory = clue?.depth > 1 ? dirname(clue.path) : undefined;
  const folder = join(root, subdirectory ?? ".");
  const buildText = [
    "CMakeLists.txt",
    "configure.ac",
    "pyproject.toml",
    "PKG-INFO",
    "Cargo.toml",
    "DESCRIPTION",
  ]
    .map((name) => textOf(join(folder, name)))
    .join("\n");
  const asked = languagesAskedFor(template, folder);
  const usesPkgConfig = /PKG_CHECK_MODULES|find_package\s*\(\s*PkgConfig/i.test(buildText);
  const description =
    /^(?:(?:Summary|Title): (.+)|description\s*=\s*"(.+)"|(?:project.*|\s*)\bDESCRIPTION\s+"([^"$\n]+)")/m.exec(
      buildText,
    );
  return {
    template,
    subdirectory,
    languages: Object.entries(SUFFIXES)
      .filter(
        ([language, suffix]) => asked.includes(language) || files.some((path) => suffix.test(path)),
      )
      .map(([language]) => language),
    tools: template === "python" ? pythonTools(folder) : usesPkgConfig ? ["pkgconfig"] : [],
    description: description?.slice(1).find(Boolean)?.trim(),
    ...(template === "makefile" &&
      (clue ? makefileFacts(join(root, clue.path)) : { products: [] })),
  };
}
