/* What a recipe language gives the rest of tspack. One repository, and one graph, may mix them. */
import type {
  DetectedExternal,
  Patch,
  RecipeSession,
  SessionOptions,
} from "../recipe/behaviour.ts";
import type {
  CanonicalPiece,
  RecipeMetadata,
  RuntimeRule,
  VariantValue,
} from "../recipe/metadata.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Spec } from "../spec/spec.ts";
import type { SourceLocation, Warn } from "../system/errors.ts";
import type { PackageAttributes } from "./package-attributes.ts";
import type { RecipeFile, Repository } from "./repository.ts";

/** The other recipes. Not to be used while indexing. */
export interface LanguageCatalog {
  /** Whether a node's recipe provides a virtual such as `mpi@3:`. */
  readonly providers: (node: ConcreteSpec, virtual: Spec) => boolean;
  recipesTagged(tag: string): readonly RecipeFile[];
  recipeNamed(name: string): RecipeFile | undefined;
  /** The specs of the packages that a node plugs into, as a module does into perl. */
  extendeesOf(node: ConcreteSpec): readonly string[];
}

export interface LanguageOptions extends LanguageCatalog {
  /** Every repository in use, best first. Recipes may import from any of them. */
  readonly repositories: readonly Repository[];
  /** The language's own folder for caches. It may not exist yet. */
  readonly cacheDirectory: string;
  /** What config sets on a package's recipe. It plays no part in the index. */
  readonly attributesOf?: (name: string) => PackageAttributes | undefined;
  /** The user's environment. */
  readonly variables: Variables;
  readonly warn: Warn;
}

export type IndexedRecipe = {
  readonly file: RecipeFile;
  /**
   * Absolute paths of the other files that the result depends on: all that the recipe imports from
   * any repository, however indirectly, and its patch files. Editing one has it read again.
   */
  readonly inputs: readonly string[];
} & (
  | { readonly metadata: RecipeMetadata }
  | { readonly error: { readonly message: string; readonly source: SourceLocation } }
);

/** How a language's session reaches the recipes of a graph, in whatever language they are. */
export interface SessionPeers {
  /** Undefined for a node whose recipe is in no repository, such as one installed long ago. */
  recipeOf(node: ConcreteSpec): RecipeFile | undefined;
  /** Finds one of a node's patches in the recipe, in any language, that asks for it as a dependent. */
  patchFromDependent(node: ConcreteSpec, sha256: string): Promise<Patch>;
  /** For the libs and headers of a node in another language. Without a recipe, gives defaults. */
  readonly behaviourOf: RecipeSession["behaviourOf"];
}

export interface DetectionRequest {
  readonly file: RecipeFile;
  /** The files whose names match the recipe's `executables` or `libraries`. */
  readonly paths: readonly string[];
}

export interface RecipeLanguage {
  /**
   * Reports each file once, in any order, as soon as it is read. A broken recipe is a result like
   * any other; the promise rejects only when the language cannot run at all.
   */
  index(files: readonly RecipeFile[], report: (recipe: IndexedRecipe) => void): Promise<void>;
  /** The session is asked only about nodes whose recipes are in this language. */
  openSession(options: SessionOptions, peers: SessionPeers): RecipeSession;
  detect(requests: readonly DetectionRequest[]): Promise<readonly DetectedExternal[]>;
  /** `compiler` is a spec such as `gcc@=12.2.0`. The caller caches the answer. */
  runtimeRules(file: RecipeFile, compiler: ConcreteSpec): Promise<readonly RuntimeRule[]>;
  /** Asks the function that validates a variant's values. The caller caches the answer. */
  acceptsValue(file: RecipeFile, variant: string, value: string): Promise<boolean>;
  /** The text that Spack hashes, for a language that Spack reads. */
  canonicalSource?(file: RecipeFile): Promise<readonly CanonicalPiece[]>;
  /** Asks the function that judges a variant's values together, in a language that has such. */
  validateValues?(
    file: RecipeFile,
    variant: string,
    values: readonly VariantValue[],
  ): Promise<string>;
  /** Looks among the patches that a recipe declares for its dependencies. */
  findPatch(file: RecipeFile, sha256: string): Promise<Patch | undefined>;
  /** Ends the processes that it keeps for later sessions. */
  close?(): Promise<void>;
}

/** Loaded only when recipe code has to run. No process keeps tspack from exiting, or outlives it. */
export type CreateRecipeLanguage = (languageOptions: LanguageOptions) => RecipeLanguage;
