import {
  readSolverInputs,
  type InputSources,
} from "../../src/concretize/config/read-solver-inputs.ts";
import { concretize, type ConcretizeOptions } from "../../src/concretize/concretize.ts";
import type { Request } from "../../src/concretize/inputs/solver-inputs.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { parseSpecs } from "../../src/spec/parse.ts";
import { expandToolchains } from "../../src/spec/toolchain.ts";
import { traverseNodes } from "../../src/spec/traverse.ts";
import type { TspackError } from "../../src/system/errors.ts";
import { testConfig } from "../support/config.ts";
import { catalogOf, recipeOf } from "./catalog.ts";

export const build = (spec: string, when = "") => ({ spec, when, types: ["build"] });

const runtime = { tags: ["runtime"], versions: [] };
const FOUNDATION = {
  gcc: {
    tags: ["compiler"],
    versions: ["13.1.0", "12.2.0"],
    provides: ["c", "cxx", "fortran"],
    dependencies: [build("c")],
  },
  llvm: { tags: ["compiler"], versions: ["15.0.7"], provides: ["c", "cxx"] },
  "gcc-runtime": {
    ...runtime,
    provides: ["fortran-rt", "libgfortran@5"],
    dependencies: [build("gcc")],
  },
  "compiler-wrapper": { tags: ["runtime"] },
  glibc: { ...runtime, provides: ["libc"] },
};

/** Config for external compilers, given as "gcc@12.2.0" or with further keys of the entry. */
export function compilers(...entries: string[]): string {
  const of = (name: string) =>
    entries
      .filter((entry) => entry.startsWith(name))
      .map((entry, index) => `{prefix: /${name}${index}, spec: ${entry}}`);
  return `  gcc: {externals: [${of("gcc")}]}\n  llvm: {externals: [${of("llvm")}]}\n`;
}

export interface Scenario {
  recipes: Record<string, Record<string, unknown[]>>;
  /** The lines below `packages:`. */
  packages?: string;
  files?: Record<string, string>;
  variables?: Record<string, string>;
  installed?: ConcreteSpec[];
  sources?: Partial<InputSources>;
  request?: Partial<Request>;
  options?: ConcretizeOptions;
}

export async function prepare(
  text: string,
  { recipes, packages = "", files, variables, installed = [], sources, request }: Scenario,
) {
  const config = testConfig({ "packages.yaml": `packages:\n${packages}`, ...files }, { variables });
  const catalog = catalogOf(
    Object.entries({ ...FOUNDATION, ...recipes }).map(([name, parts]) => recipeOf(name, parts)),
  );
  const stored = traverseNodes(installed);
  const warnings: string[] = [];
  const inputs = await readSolverInputs({
    config,
    catalog,
    host: config.inputs.host(),
    places: { local: (name) => stored.filter((node) => node.name === name) },
    warn: (message) => warnings.push(message),
    ...sources,
  });
  const roots = parseSpecs(text).map((spec) => expandToolchains(spec, config.get("toolchains")));
  return {
    inputs,
    request: { roots, ...request },
    warnings,
    home: config.inputs.workingDirectory,
  };
}

export async function solveAll(text: string, scenario: Scenario) {
  const { inputs, request } = await prepare(text, scenario);
  return concretize(inputs, request, scenario.options);
}

export async function solveOne(text: string, scenario: Scenario): Promise<ConcreteSpec> {
  return (await solveAll(text, scenario)).roots[0];
}

/** The graph's packages with their versions, leaving out compilers and what they bring. */
export function versionsIn(root: ConcreteSpec): string {
  const nodes = root.traverse().filter(({ name }) => !(name in FOUNDATION));
  return nodes
    .map(({ name, version }) => `${name}@${version}`)
    .sort()
    .join(" ");
}

/** All that the user would read. */
export async function refusalOf(text: string, scenario: Scenario): Promise<string> {
  const { inputs, request, home } = await prepare(text, scenario);
  const error: TspackError = await concretize(inputs, request, scenario.options).then(
    () => Promise.reject(new Error(`${text} was solved`)),
    (reason) => (reason.code ? reason : Promise.reject(reason)),
  );
  return `${error.message}\n${error.hint ?? ""}`.replaceAll(`${home}/`, "");
}
