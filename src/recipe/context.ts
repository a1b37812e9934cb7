/* What the functions of a package.ts are given. */
import type { EnvironmentModifications } from "../shell/modifications-builder.ts";
import type { FlagName } from "../spec/flags.ts";

/** A package in a solved graph. */
export interface RecipeSpec {
  readonly name: string;
  readonly version: string;
  readonly hash: string;
  readonly platform: string;
  readonly os: string;
  readonly target: string;
  /** The `extra_attributes` of an external; undefined for a package that tspack builds. */
  readonly external?: Readonly<Record<string, unknown>>;
  /** Takes any spec, such as `@2: +mpi ^openmpi`. */
  satisfies(constraint: string): boolean;
  /** Whether an on-off variant is on. One that does not apply to this spec is off. */
  enabled(variant: string): boolean;
  /** A variant's value as text; several are joined by commas. */
  value(variant: string): string;
  /** The values of a variant that takes several. */
  values(variant: string): readonly string[];
}

export interface Libraries {
  readonly files: readonly string[];
  readonly directories: readonly string[];
  /** As `-l` takes them. */
  readonly names: readonly string[];
  /** The `-L` and `-l` options. */
  readonly linkFlags: readonly string[];
}

export interface Headers {
  readonly files: readonly string[];
  readonly directories: readonly string[];
  /** The `-I` options. */
  readonly includeFlags: readonly string[];
}

export interface Dependency {
  readonly spec: RecipeSpec;
  readonly prefix: string;
  /** Asks its recipe, passing on words such as "static". Fails if there are none. */
  libs(...parameters: string[]): Promise<Libraries>;
  headers(...parameters: string[]): Promise<Headers>;
  /** One of the `attributes` of its recipe, such as "mpicc". Fails if it has no such one. */
  attribute(name: string): Promise<string>;
}

export interface PackageContext {
  readonly spec: RecipeSpec;
  /** Where the package is, or is to be, installed. */
  readonly prefix: string;
  readonly recipeDirectory: string;
  /** A package in the graph below this one, by its name or by a virtual that it provides. */
  dependency(name: string): Dependency;
}

/** What the hooks of a build's environment are given. */
export interface BuildEnvironmentContext extends PackageContext {
  /** The wrapped compilers of the package being built, for the languages that it depends on. */
  readonly compilers: { readonly c?: string; readonly cxx?: string; readonly fortran?: string };
  readonly jobs: number;
}

export type EnvironmentEditor = Omit<EnvironmentModifications, "list" | "extend">;

export interface CommandOptions {
  /** Relative to the current phase's folder. */
  readonly cwd?: string;
  /** Variables for this command alone. Undefined removes one. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly input?: string;
  /** Go on even if the command fails. */
  readonly allowFailure?: boolean;
}

/**
 * Several builds run in one process, so a recipe never uses `process.env` or `process.chdir`.
 * Commands and relative paths start from `directory`.
 */
export interface BuildContext extends PackageContext {
  readonly sourceDirectory: string;
  /** Where the build system compiles. The source folder, unless it builds out of tree. */
  readonly buildDirectory: string;
  /** The folder of the current phase. */
  readonly directory: string;
  /** The variables that commands get. Changes last for the rest of the build. */
  readonly env: Record<string, string | undefined>;
  readonly jobs: number;
  /** Whether the package's tests will be run, as `install --test` asks. */
  readonly runTests: boolean;
  /** Runs a command, logging its output, and returns its exit status. No shell is involved. */
  run(program: string, args?: readonly string[], options?: CommandOptions): Promise<number>;
  /** Runs a command and returns its standard output. */
  capture(program: string, args?: readonly string[], options?: CommandOptions): Promise<string>;
  /** Runs make in parallel. */
  make(args?: readonly string[], options?: CommandOptions): Promise<number>;
  /** Copies files and folders into a folder of the prefix. A path's last part may be a glob. */
  copyToPrefix(patterns: string | readonly string[], folder: string): void;
  /** Replaces every match in a file. Fails if there is none. */
  replaceInFile(file: string, pattern: string | RegExp, replacement: string): void;
  /** The flags that `flagHandler` sent to the build system. */
  buildSystemFlags(name: FlagName): Promise<readonly string[]>;
  log(message: string): void;
}

export interface DetectionTools {
  /** All that a command prints, or "" if it cannot run, fails or hangs. */
  output(program: string, args: readonly string[]): Promise<string>;
}
