/* What the author of a package.ts writes. docs/recipes.md explains it by example. */
import type { DependencyType } from "../spec/dependency-type.ts";
import type { FlagName } from "../spec/flags.ts";
import type { FetchOptions, RoutedFlags } from "./behaviour.ts";
import type {
  BuildContext,
  BuildEnvironmentContext,
  DetectionTools,
  EnvironmentEditor,
  PackageContext,
  RecipeSpec,
} from "./context.ts";
import type { RuntimeRule } from "./metadata.ts";

export type Awaitable<Value> = Value | Promise<Value>;

/** A value, or a function that works it out for the package being built. */
export type Computed<Value> = Value | ((context: BuildContext) => Awaitable<Value>);

/** One step of a build or a test. What it returns is ignored. */
export type Step = (context: BuildContext) => unknown;

export interface Conditional {
  /** Applies only if the package satisfies this spec, such as `@2: +mpi`. */
  readonly when?: string;
}

export interface SourceDefinition {
  /** `{version}` in it stands for the version. */
  readonly url?: string;
  /** The checksum of the download. */
  readonly sha256?: string;
  /** False keeps the download as one file in the source folder. */
  readonly expand?: boolean;
  /** The archive's kind, such as "tar.gz", when the URL does not show it. */
  readonly extension?: string;
  readonly fetchOptions?: FetchOptions;
  readonly git?: string;
  readonly commit?: string;
  readonly tag?: string;
  readonly branch?: string;
  /** All submodules, or those at these paths. */
  readonly submodules?: boolean | readonly string[];
  /** A folder beside the recipe that holds the sources. */
  readonly directory?: string;
}

export interface VersionDefinition extends SourceDefinition {
  readonly version: string;
  /** Chosen before newer versions. */
  readonly preferred?: boolean;
  /** Built only with `--deprecated`. */
  readonly deprecated?: boolean;
}

export interface VariantDefinition extends Conditional {
  /** A boolean makes an on-off variant; a list, one that takes several values at once. */
  readonly default: boolean | string | readonly string[];
  readonly description?: string;
  /** The values allowed, or a function that judges one. Without it, any text is allowed. */
  readonly values?:
    | readonly (string | { readonly value: string; readonly when: string })[]
    | ((value: string) => boolean);
  /** Groups of values that cannot be mixed, in place of `values`. */
  readonly disjointSets?: readonly (readonly string[])[];
  readonly multi?: boolean;
  /** Keeps its default unless someone asks for another value. */
  readonly sticky?: boolean;
}

export interface PatchDefinition extends Conditional {
  /** Relative to the recipe. */
  readonly file?: string;
  readonly url?: string;
  /** The checksum of a downloaded patch, once unpacked. */
  readonly sha256?: string;
  /** The checksum of a compressed download. */
  readonly archiveSha256?: string;
  /** As in `patch -p`. 1 unless given. */
  readonly level?: number;
  readonly workingDirectory?: string;
  readonly reverse?: boolean;
}

export interface DependencyDefinition extends Conditional {
  readonly spec: string;
  /** Build and link unless given. A language such as `c` is a build dependency. */
  readonly type?: DependencyType | readonly DependencyType[];
  /** Applied to the dependency; their conditions are about it too. */
  readonly patches?: readonly (string | PatchDefinition)[];
}

export interface ProvidesDefinition extends Conditional {
  /** A list names virtuals that a dependent must take from the same provider. */
  readonly spec: string | readonly string[];
}

export interface ConflictDefinition extends Conditional {
  readonly spec: string;
  /** Shown when the conflict makes a request impossible. */
  readonly message?: string;
}

export interface RequirementDefinition extends Conditional {
  readonly spec: string | readonly string[];
  /** How many of several specs must hold: exactly one (the default), or at least one. */
  readonly policy?: "one_of" | "any_of";
  readonly message?: string;
}

export interface SpliceDefinition extends Conditional {
  /** What this package can replace without a rebuild of the dependents, such as `zlib@1.2:`. */
  readonly target: string;
  /** Variants on which the two must agree. "*" is all that take a single value. */
  readonly matchVariants?: readonly string[] | "*";
}

export interface ResourceDefinition extends SourceDefinition, Conditional {
  readonly name: string;
  /** The folder, relative to the main sources, that it goes into. */
  readonly destination?: string;
  /** Its name there, or a map from its own entries to their names there. */
  readonly placement?: string | Readonly<Record<string, string>>;
}

export interface Installation {
  /** Added to the detected spec, such as `+shared`. */
  readonly variants?: string;
  /** By default the folder above `bin` or `lib`. */
  readonly prefix?: string;
  readonly extraAttributes?: Readonly<Record<string, unknown>>;
}

export interface Detection {
  /** Patterns for the names of programs. */
  readonly executables?: readonly RegExp[];
  /** Patterns for the names of library files. */
  readonly libraries?: readonly RegExp[];
  /** The version of one matching file, or nothing if it is not this package's. */
  version(path: string, tools: DetectionTools): Awaitable<string | undefined>;
  /** Describes the files that share a prefix and a version. Nothing rejects them. */
  describe?(paths: readonly string[], tools: DetectionTools): Awaitable<Installation | undefined>;
}

export interface QueryContext extends PackageContext {
  /** The virtual that the dependent asked for, such as "blas". */
  readonly virtual?: string;
  /** The words that it passed, such as "static". */
  readonly parameters: readonly string[];
}

export interface DependentContext extends PackageContext {
  readonly dependent: { readonly spec: RecipeSpec; readonly prefix: string };
}

/** What the solver reads. Build systems declare these too. */
export interface Directives {
  /** A list gives a name several definitions, of which the last that applies counts. */
  readonly variants?: Readonly<Record<string, VariantDefinition | readonly VariantDefinition[]>>;
  readonly dependencies?: readonly (string | DependencyDefinition)[];
  /** Dependencies that this package plugs into, as a module does into python. */
  readonly extends?: readonly (string | DependencyDefinition)[];
  readonly provides?: readonly (string | ProvidesDefinition)[];
  readonly conflicts?: readonly (string | ConflictDefinition)[];
  readonly requires?: readonly (string | RequirementDefinition)[];
}

export interface CommonDefinition extends Directives {
  readonly description?: string;
  readonly homepage?: string;
  /** An SPDX expression. */
  readonly license?: string;
  /** False keeps the sources or the binaries out of public mirrors. */
  readonly redistribute?: { readonly source?: boolean; readonly binary?: boolean };
  readonly maintainers?: readonly string[];
  readonly tags?: readonly string[];
  /** Whether other packages can extend this one. */
  readonly extendable?: boolean;
  /** Where versions are downloaded from; `{version}` stands for the version. A list is tried in order. */
  readonly url?: string | readonly string[] | ((version: string) => string);
  /** The page on which `versions` and `checksum` look for releases. By default, the folder of `url`. */
  readonly listUrl?: string;
  /** How many links to follow down from `listUrl`. */
  readonly listDepth?: number;
  readonly fetchOptions?: FetchOptions;
  /** The repository for versions with a commit, tag or branch, and for `@git.REF`. */
  readonly git?: string;
  /** Of every version from git: all submodules, or those at these paths. */
  readonly submodules?: boolean | readonly string[];
  /** A folder beside the recipe that holds the sources of every version. */
  readonly directory?: string;
  /** False for a package that has no sources to fetch. */
  readonly hasCode?: boolean;
  /** Without any, the package can only be an external. */
  readonly versions?: readonly VersionDefinition[];
  /** Applied in this order. A string names a file beside the recipe. */
  readonly patches?: readonly (string | PatchDefinition)[];
  readonly resources?: readonly ResourceDefinition[];
  /** Packages, or other versions of this one, whose binary interface it has. */
  readonly canSplice?: readonly SpliceDefinition[];
  /** Globs for the libraries that it may need without having them, such as "libcuda.so*". */
  readonly unresolvedLibraries?: readonly string[];
  /** False for a build that breaks with more than one job. */
  readonly parallel?: boolean;
  /** Edits the sources, after `patches`. */
  readonly patch?: Step;
  /** Tests the build, under `install --test`, in place of the build system's test target. */
  readonly check?: Step;
  /** Tests of the installed package, by name. Each runs in an empty folder. */
  readonly tests?: Readonly<Record<string, Step>>;
  /** Says where one kind of the spec's flags goes. Without an answer the wrapper injects them. */
  flagHandler?(
    name: FlagName,
    flags: readonly string[],
    context: PackageContext,
  ): Awaitable<Partial<RoutedFlags> | undefined>;
  /** The library files that dependents link. By default `lib<name>` in the prefix. */
  libs?(context: QueryContext): Awaitable<readonly string[] | undefined>;
  /** The header files that dependents include. By default all below `include`. */
  headers?(context: QueryContext): Awaitable<readonly string[] | undefined>;
  /** Values that dependents ask for by name, such as `mpicc`. */
  attributes?(context: PackageContext): Awaitable<Readonly<Record<string, string>>>;
  setupBuildEnvironment?(env: EnvironmentEditor, context: BuildEnvironmentContext): unknown;
  /** Runs once the package is installed, so it may look into the prefix. */
  setupRunEnvironment?(env: EnvironmentEditor, context: PackageContext): unknown;
  setupDependentBuildEnvironment?(
    env: EnvironmentEditor,
    context: DependentContext & BuildEnvironmentContext,
  ): unknown;
  setupDependentRunEnvironment?(env: EnvironmentEditor, context: DependentContext): unknown;
  /** How `external find` recognises an installation. */
  readonly detection?: Detection;
  /** For a compiler: what it adds to the packages that it compiles. */
  runtimeRules?(version: string): readonly RuntimeRule[];
}

/** A function named after a phase replaces it; `before` and `after` add to it. */
export type PackageDefinition<Phase extends string = never> = CommonDefinition & {
  readonly [Name in Phase]?: Step;
} & {
  readonly before?: { readonly [Name in Phase]?: Step };
  readonly after?: { readonly [Name in Phase]?: Step };
};
