import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { findOnPath } from "../repo/detection/search-paths.ts";
import type { Variables } from "../shell/modification.ts";
import { LANGUAGES, type Language } from "../spec/compiler-names.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { optimizationFlags } from "../spec/targets.ts";
import { TspackError } from "../system/errors.ts";
import { COMPILER_FAMILIES, PLAIN_LINKS } from "./compiler-families.ts";
import { implicitRpaths } from "./implicit-rpaths.ts";
import { WRAPPER_PACKAGE, wrapperDirectory } from "./install-wrapper.ts";

export type PrefixOf = (node: ConcreteSpec) => string;

const VARIABLES: Readonly<Record<Language, readonly string[]>> = {
  c: ["CC"],
  cxx: ["CXX"],
  fortran: ["FC", "F77"],
};
/** NAG's compiler links through gcc, so its linker options are wrapped twice. */
const NAG_LINKER_ARGUMENT = "-Wl,-Wl,,";

const linkOf = (compiler: ConcreteSpec, language: Language): string =>
  COMPILER_FAMILIES[compiler.name]?.[language] ?? PLAIN_LINKS[language];

/** The program with which a compiler package compiles a language, if it is there. */
export function compilerProgram(
  compiler: ConcreteSpec,
  language: Language,
  prefixOf: PrefixOf,
  variables: Variables,
): string | undefined {
  const declared = compiler.external?.extraAttributes.compilers as
    Partial<Record<Language, string>> | undefined;
  // A compiler that comes from a module may be named without a folder.
  if (declared?.[language]) return findOnPath(declared[language], variables);
  const nvidia = `Linux_${process.arch === "x64" ? "x86_64" : "aarch64"}/${compiler.version}/compilers`;
  return ["", "compiler/latest", "llvm", nvidia]
    .map((folder) => join(prefixOf(compiler), folder, "bin", basename(linkOf(compiler, language))))
    .find((path) => existsSync(path));
}

function missingCompiler(compiler: ConcreteSpec, language: Language): TspackError {
  const message = `Cannot find the ${language} compiler of ${compiler.name}@${compiler.version}.`;
  return new TspackError("COMPILER_MISSING", message, {
    hint: "Correct its `extra_attributes: compilers:` in packages.yaml, or run `tspack compiler find`.",
  });
}

/** CC and its kin, and what the wrapper must know about the compilers behind them. */
export async function compilerVariables(
  node: ConcreteSpec,
  prefixOf: PrefixOf,
  variables: Variables,
  knownRpaths: Map<string, Promise<string[]>>,
): Promise<Record<string, string>> {
  const wrapper = node.edges.find(({ spec }) => spec.name === WRAPPER_PACKAGE)?.spec;
  const root = wrapper && wrapperDirectory(prefixOf(wrapper));
  const result: Record<string, string> = {};
  const lists = { WRAPPER_PATH: [], IMPLICIT_RPATHS: [], EXTRA_RPATHS: [] } as Record<
    string,
    string[]
  >;
  for (const language of LANGUAGES) {
    const compiler = node.compilerFor(language);
    if (!compiler) continue;
    const program = compilerProgram(compiler, language, prefixOf, variables);
    if (!program) throw missingCompiler(compiler, language);
    const link = root && join(root, linkOf(compiler, language));
    const linkerArgument = compiler.name === "nag" ? NAG_LINKER_ARGUMENT : "-Wl,";
    for (const name of VARIABLES[language]) {
      result[name] = link ?? program;
      result[`SPACK_${name}`] = program;
      result[`SPACK_${name}_LINKER_ARG`] = linkerArgument;
      result[`SPACK_${name}_RPATH_ARG`] =
        `${linkerArgument}-rpath${compiler.name === "nag" ? ",," : ","}`;
    }
    const targetName = language === "fortran" ? "FORTRAN" : VARIABLES[language][0];
    result[`SPACK_TARGET_ARGS_${targetName}`] =
      optimizationFlags(node.target, compiler.name, compiler.version) ?? "";
    if (root && link) lists.WRAPPER_PATH.push(dirname(link), root, join(root, "case-insensitive"));
    lists.IMPLICIT_RPATHS.push(
      ...(await implicitRpaths(program, language, variables, knownRpaths)),
    );
    lists.EXTRA_RPATHS.push(
      ...((compiler.external?.extraAttributes.extra_rpaths ?? []) as string[]),
    );
  }
  for (const [name, folders] of Object.entries(lists)) {
    if (folders.length > 0) result[`SPACK_COMPILER_${name}`] = [...new Set(folders)].join(":");
  }
  return result;
}
