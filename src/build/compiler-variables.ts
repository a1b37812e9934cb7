import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { CompilerDriver } from "../recipe/behaviour.ts";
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

/** What the recipes of a node's compilers say. One that says nothing is taken to be like gcc. */
export type Drivers = Partial<Record<Language, CompilerDriver>>;

export interface CompilerInputs {
  readonly prefixOf: PrefixOf;
  readonly variables: Variables;
  readonly knownRpaths: Map<string, Promise<string[]>>;
}

const linkOf = (compiler: ConcreteSpec, language: Language): string =>
  COMPILER_FAMILIES[compiler.name]?.[language] ?? PLAIN_LINKS[language];

/** The program with which a compiler compiles a language, as far as is known without its recipe. */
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
  const usual = join(prefixOf(compiler), "bin", basename(linkOf(compiler, language)));
  return existsSync(usual) ? usual : undefined;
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
  drivers: Drivers,
  { prefixOf, variables, knownRpaths }: CompilerInputs,
): Promise<Record<string, string>> {
  const wrapper = node.edges.find(({ spec }) => spec.name === WRAPPER_PACKAGE)?.spec;
  const root = wrapper && wrapperDirectory(prefixOf(wrapper));
  const result: Record<string, string> = {};
  const lists = { WRAPPER_PATH: [], IMPLICIT_RPATHS: [], EXTRA_RPATHS: [] } as Record<
    string,
    string[]
  >;
  const wrapperFolders: string[] = [];
  for (const language of LANGUAGES) {
    const compiler = node.compilerFor(language);
    if (!compiler) continue;
    const driver = drivers[language] ?? {};
    const program =
      (driver.program && findOnPath(driver.program, variables)) ||
      compilerProgram(compiler, language, prefixOf, variables);
    if (!program) throw missingCompiler(compiler, language);
    const link = root && join(root, driver.wrapperLink ?? linkOf(compiler, language));
    for (const name of VARIABLES[language]) {
      result[name] = link ?? program;
      result[`SPACK_${name}`] = program;
      result[`SPACK_${name}_LINKER_ARG`] = driver.linkerArgument ?? "-Wl,";
      result[`SPACK_${name}_RPATH_ARG`] = driver.rpathArgument ?? "-Wl,-rpath,";
    }
    const targetName = language === "fortran" ? "FORTRAN" : VARIABLES[language][0];
    result[`SPACK_TARGET_ARGS_${targetName}`] =
      optimizationFlags(node.target, driver.targetName ?? compiler.name, compiler.version) ?? "";
    if (root && link) wrapperFolders.push(root, dirname(link));
    lists.IMPLICIT_RPATHS.push(
      ...(await implicitRpaths(program, driver, language, variables, knownRpaths)),
    );
    lists.EXTRA_RPATHS.push(
      ...((compiler.external?.extraAttributes.extra_rpaths ?? []) as string[]),
    );
  }
  // `CC` lies apart from `cc`, for file systems that cannot tell them apart.
  lists.WRAPPER_PATH = wrapperFolders
    .flatMap((folder) => [folder, ...[join(folder, "case-insensitive")].filter(existsSync)])
    .reverse();
  for (const [name, folders] of Object.entries(lists)) {
    if (folders.length > 0) result[`SPACK_COMPILER_${name}`] = [...new Set(folders)].join(":");
  }
  return result;
}
