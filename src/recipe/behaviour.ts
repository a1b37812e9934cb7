/* What a recipe does. The rest of tspack runs recipe code only through these interfaces. */
import type { PrefixInspections } from "../shell/inspect-prefix.ts";
import type { EnvironmentModification, Variables } from "../shell/modification.ts";
import type { Language } from "../spec/compiler-names.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { FlagName } from "../spec/flags.ts";
import type { HookReads } from "./hook-inputs.ts";

/** For a source's own addresses, and never for mirrors. */
export interface FetchOptions {
  /** The seconds for which a slow server may stay silent, if that is more than config allows. */
  readonly timeout?: number;
  /** Sent as the Cookie header, as some sites want for a licence that was accepted. */
  readonly cookie?: string;
}

export type Source = Origin & {
  /** Fetch it for each build, whatever the source cache holds. */
  readonly noCache?: boolean;
};

type Origin =
  | {
      readonly kind: "url";
      /** Alternatives, tried in order after the mirrors. */
      readonly urls: readonly string[];
      readonly checksum?: { readonly algorithm: string; readonly digest: string };
      /** False keeps the download as one file in the source folder. */
      readonly expand: boolean;
      /** The archive's kind, such as "tar.gz", when the URL does not show it. */
      readonly extension?: string;
      /** The name of a download that is not expanded, if not the one that it was published under. */
      readonly fileName?: string;
      readonly fetchOptions?: FetchOptions;
      /** Set when users must download the file themselves: how to do so. */
      readonly manualDownload?: string;
    }
  | {
      readonly kind: "git";
      readonly url: string;
      readonly commit?: string;
      readonly tag?: string;
      readonly branch?: string;
      readonly submodules?: boolean | readonly string[];
      readonly fullHistory?: boolean;
    }
  | { readonly kind: "hg" | "svn"; readonly url: string; readonly revision?: string }
  /** `url` is the root, "%module=" and the module. */
  | { readonly kind: "cvs"; readonly url: string; readonly branch?: string; readonly date?: string }
  /** Sources that lie beside the recipe. */
  | { readonly kind: "directory"; readonly path: string };

export interface Resource {
  readonly name: string;
  readonly source: Source;
  /** The folder, relative to the main sources, that it goes into. */
  readonly destination: string;
  /** Its name there, or a map from its own entries to their names there. */
  readonly placement?: string | Readonly<Record<string, string>>;
}

export interface Patch {
  readonly sha256: string;
  /** A file beside the recipe, or a download (whose checksum is the archive's when compressed). */
  readonly origin: { readonly path: string } | Extract<Source, { kind: "url" }>;
  readonly level: number;
  readonly workingDirectory: string;
  readonly reverse: boolean;
}

export interface SourcePlan {
  /** Absent for a package without code. */
  readonly main?: Source;
  readonly resources: readonly Resource[];
  /** In order, those that dependents apply to it included. */
  readonly patches: readonly Patch[];
}

export type EnvironmentHook =
  | { readonly kind: "build" | "run" }
  | { readonly kind: "dependentBuild" | "dependentRun"; readonly dependent: ConcreteSpec };

/** Where a flag handler sends a node's flags of one kind. */
export interface RoutedFlags {
  /** Added by the compiler wrapper. */
  readonly injected: readonly string[];
  /** Exported, as CFLAGS and the like. */
  readonly environment: readonly string[];
  /** Passed as arguments by the build system. */
  readonly buildSystem: readonly string[];
}

/** What a compiler's recipe says of its driver for one language. */
export interface CompilerDriver {
  readonly program?: string;
  /** The wrapper that stands for it, such as "gcc/g++". */
  readonly wrapperLink?: string;
  readonly linkerArgument?: string;
  readonly rpathArgument?: string;
  /** The flags with which it prints the commands that it runs. */
  readonly verboseFlags?: readonly string[];
  /** Libraries of its own that its programs need, such as "libgfortran". */
  readonly runtimeLibraries?: readonly string[];
  /** The compiler's name in the table of target flags. */
  readonly targetName?: string;
}

/** The files that were downloaded, for recipes that install from one as it is. */
export interface StagedArchives {
  main?: string;
  resources: (string | undefined)[];
}

/** The one package that a session builds or tests. */
export interface BuildRequest {
  readonly stageDirectory: string;
  readonly sourceDirectory: string;
  readonly jobs: number;
  readonly runTests: boolean;
  /** The downloaded files, known by the time of the "patch" phase. */
  readonly archives?: () => StagedArchives;
  /** Unpacks a dependency's sources inside this stage, and gives its stage and source folders. */
  readonly stageDependency?: (node: ConcreteSpec) => Promise<[stage: string, sources: string]>;
  /** For recipes that write down what loading a package would change. */
  readonly inspections?: PrefixInspections;
  /** The store's helper for long interpreter lines. */
  readonly sbang?: string;
  /** Receives what recipe code and its commands print. */
  readonly log: (output: string | Uint8Array) => void;
  /** Aborting it ends every process that the recipe started. */
  readonly signal?: AbortSignal;
}

export interface SessionOptions {
  /** The graphs whose recipes may be asked about. With `build`, the first is the one built. */
  readonly roots: readonly ConcreteSpec[];
  readonly prefixOf: (node: ConcreteSpec) => string;
  /** The environment that hooks run in. */
  readonly variables: Variables;
  readonly build?: BuildRequest;
  /** Is told what recipe code has read, before the call that ran it ends. Not for a build. */
  readonly onReads?: (reads: HookReads) => void;
}

/** One node's recipe, bound to a session. */
export interface RecipeBehaviour {
  sources(): Promise<SourcePlan>;
  /** For mirrors: all that the node's version can need, with its dependencies' patches. */
  possibleSources(): Promise<SourcePlan>;
  environment(hook: EnvironmentHook): Promise<readonly EnvironmentModification[]>;
  /** Paths of the library files, as the provider of `query.virtual` if that is given. */
  libs(query?: PackageQuery): Promise<readonly string[]>;
  headers(
    query?: PackageQuery,
  ): Promise<{ files: readonly string[]; directories: readonly string[] }>;
  /** Named values that the recipe offers its dependents, such as `mpicc`. */
  attributes?(): Promise<Readonly<Record<string, string>>>;
  routeFlags(name: FlagName, flags: readonly string[]): Promise<RoutedFlags>;
  /** For a compiler. */
  compiler?(language: Language): Promise<CompilerDriver | undefined>;
  /** Where an external that is known only by its modules lies, if its recipe can tell. */
  externalPrefix?(): Promise<string | undefined>;
  /** Lets the recipe rearrange freshly unpacked sources, before any patch. */
  afterUnpacking?(archives: StagedArchives): Promise<void>;
  /** Lets the recipe adapt a prefix that came from a build cache to this machine. */
  afterBinaryInstall?(): Promise<void>;
  /** The names of the build's phases, in order. Needs a session with `build`. */
  phases(): Promise<readonly string[]>;
  /** Where the build system works. Needs a session with `build`. */
  buildDirectory(): Promise<string>;
  /**
   * Runs a phase with its callbacks; "patch" is the recipe's own edit of the sources, run once
   * before the others. `variables` is the complete build environment, and is the same for each
   * phase: what recipe code changes in it is the behaviour's to carry over.
   */
  runPhase(phase: string, variables: Variables): Promise<void>;
  /** The names of the tests of an installed package, such as "test_run". */
  tests(): Promise<readonly string[]>;
  /** Throws on failure. Needs a session with `build`, whose folders are then an empty test folder. */
  runTest(name: string, variables: Variables): Promise<"passed" | "skipped">;
  /**
   * `files` maps each path that the node is to have in a view, whose folders exist, to its source.
   * The recipe writes some of them itself, such as scripts that must name the view's interpreter,
   * and returns those that are still to be linked.
   */
  addToView?(view: ViewRequest, files: Record<string, string>): Promise<Record<string, string>>;
  /** What the recipe asks of the compiler wrapper. */
  wrapperSettings?(): Promise<{
    keepWerror?: "all" | "specific" | "none";
    transitiveRpaths?: boolean;
  }>;
  /** Where a package that needs a licence looks for it. */
  license?(): Promise<
    { files: string[]; variables: string[]; comment: string; url?: string } | undefined
  >;
}

export interface ViewRequest {
  /** The path by which users reach the view. */
  readonly root: string;
  readonly linkType: "symlink" | "hardlink" | "copy";
  /** The folder of each node, by hash, that is not projected onto `root` itself. */
  readonly projections: Readonly<Record<string, string>>;
}

export interface PackageQuery {
  readonly virtual?: string;
  readonly parameters?: readonly string[];
}

/** Recipe code at work on some graphs. It starts an interpreter only if a recipe needs one. */
export interface RecipeSession {
  behaviourOf(node: ConcreteSpec): Promise<RecipeBehaviour>;
  close(): Promise<void>;
}

export type OpenRecipeSession = (options: SessionOptions) => RecipeSession;

/** An installation that a recipe recognised among the files matching its patterns. */
export interface DetectedExternal {
  readonly spec: string;
  readonly prefix: string;
  readonly extraAttributes?: Readonly<Record<string, unknown>>;
}

/** Shows each named recipe the matching files, and returns what they recognise. */
export type DetectExternals = (
  candidates: ReadonlyMap<string, readonly string[]>,
) => Promise<readonly DetectedExternal[]>;
