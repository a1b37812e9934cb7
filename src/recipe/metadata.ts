/*
 * What a recipe declares, as plain JSON data that is the same for both recipe languages. Specs and
 * conditions stay text, so that the index can be read without parsing what a command never uses.
 */
import type { DependencyType } from "../spec/dependency-type.ts";

export interface Directive {
  /** An anonymous spec; empty when the directive always applies. */
  readonly when: string;
  /** The line that declares it, in `RecipeMetadata.files[file ?? 0]`. */
  readonly line?: number;
  readonly file?: number;
}

/** Where sources come from. The names are those of Spack's `version()` arguments. */
export interface FetchAttributes {
  readonly url?: string;
  readonly sha256?: string;
  readonly git?: string;
  readonly commit?: string;
  readonly tag?: string;
  readonly branch?: string;
}

export interface VersionDeclaration extends FetchAttributes, Omit<Directive, "when"> {
  readonly version: string;
  /** A digest that is not given as `sha256`, such as an MD5. */
  readonly checksum?: string;
  /** In Mercurial, Subversion or CVS. */
  readonly revision?: string;
  readonly preferred?: boolean;
  /** The recipe's code deletes it before a build, which so knows no sources for it. */
  readonly isWithdrawn?: boolean;
  readonly deprecated?: boolean;
}

export type VariantValue = string | boolean;

export interface VariantDeclaration extends Directive {
  readonly name: string;
  readonly description?: string;
  /** For a multi-valued variant, the values joined by commas. */
  readonly default: VariantValue;
  readonly multi: boolean;
  readonly sticky: boolean;
  /** In declared order; null when a function decides (see `RecipeCatalog.acceptsValue`). */
  readonly values: readonly VariantValue[] | null;
  /** Whether a function judges the values together (see `RecipeCatalog.validateValues`). */
  readonly hasValidator?: boolean;
  /** Values from different sets cannot be combined. */
  readonly disjointSets?: readonly (readonly string[])[];
  /** Members of `values` that exist only under a condition. A null condition never holds. */
  readonly conditionalValues?: readonly {
    readonly value: VariantValue;
    readonly when: string | null;
  }[];
}

export interface PatchDeclaration extends Directive {
  readonly sha256: string;
  /** A URL, or a path from the recipe's folder. */
  readonly location?: string;
  /** The `-p` of `patch`, if a package.py gives another than 1. */
  readonly level?: number;
}

export interface ResourceDeclaration extends Directive, FetchAttributes {
  readonly name: string;
}

export interface DependencyDeclaration extends Directive {
  readonly spec: string;
  readonly types: readonly DependencyType[];
  /** Applied to the dependency; their conditions are on the dependency too. */
  readonly patches?: readonly PatchDeclaration[];
}

export interface ConflictDeclaration extends Directive {
  readonly spec: string;
  readonly message?: string;
}

export interface RequirementDeclaration extends Directive {
  readonly specs: readonly string[];
  readonly policy: "one_of" | "any_of";
  readonly message?: string;
}

export interface SpecDeclaration extends Directive {
  readonly spec: string;
}

/** Where `when` holds, the package can stand in for `target` in what is already built. */
export interface SpliceDeclaration extends Directive {
  readonly target: string;
  /** Variants on which the two must agree. "*" is all that take a single value. */
  readonly matchVariants?: readonly string[] | "*";
}

/** False for what a licence forbids passing on. */
export interface RedistributionRule extends Directive {
  readonly source: boolean;
  readonly binary: boolean;
}

/** A definition of a method that has several, of which the spec chooses. */
export interface MethodPiece {
  readonly method: string;
  /** For each decorator, the argument of `@when`; null where only running the recipe can tell. */
  readonly when: readonly (string | boolean | null)[];
  readonly text: string;
}

export type CanonicalPiece = string | MethodPiece;

export interface RecipeMetadata {
  readonly name: string;
  readonly namespace: string;
  /** The recipe's own file, then those that it inherits directives from. Absolute paths. */
  readonly files: readonly string[];
  /** Changes when the recipe's code does, wherever the repository lies. */
  readonly contentHash: string;
  /** Of a package.py: its canonical text in pieces, or the digest of that: see canonical-source.ts. */
  readonly canonical?: string | readonly CanonicalPiece[];
  readonly description?: string;
  readonly homepage?: string;
  /** For the bill of materials, such as "Organization: Lean FRO". */
  readonly supplier?: string;
  /** The address of some release, or one with `{version}` in it. */
  readonly url?: string;
  /** The page that links to the releases, and how many links below it they may lie. */
  readonly listUrl?: string;
  readonly listDepth?: number;
  /** The repository that `@git.REF` versions come from. */
  readonly git?: string;
  readonly maintainers?: readonly string[];
  readonly licenses?: readonly SpecDeclaration[];
  readonly redistribution?: readonly RedistributionRule[];
  readonly tags: readonly string[];
  readonly hasCode: boolean;
  /** Whether other packages can extend this one, as with python. */
  readonly extendable?: boolean;
  /** Whether the recipe injects rules into what it compiles: see `RuntimeRule`. */
  readonly hasRuntimeRules?: boolean;
  /** Whether the recipe has a say in how it appears in views: see `RecipeBehaviour.addToView`. */
  readonly hasViewHook?: boolean;
  /** See `RecipeBehaviour.afterBinaryInstall`. */
  readonly hasBinaryHook?: boolean;
  /** Regular expressions for the file names that `external find` looks for. */
  readonly executables?: readonly string[];
  readonly libraries?: readonly string[];
  /** Globs for the libraries that it may need without having them, such as a GPU's driver. */
  readonly unresolvedLibraries?: readonly string[];
  /** The machines, such as "platform=darwin", on which it declares only some of its versions. */
  readonly skipVersionAudit?: readonly string[];
  /** What a Python recipe calls its class, such as "CMakePackage". */
  readonly kind?: string;
  /** The names of the default build system's phases, and of the stand-alone tests, for `info`. */
  readonly phases?: readonly string[];
  readonly tests?: readonly string[];
  readonly versions: readonly VersionDeclaration[];
  /** In rising precedence: the last definition of a name whose condition holds applies. */
  readonly variants: readonly VariantDeclaration[];
  /** Includes the dependency that each `extends` implies. */
  readonly dependencies: readonly DependencyDeclaration[];
  readonly conflicts: readonly ConflictDeclaration[];
  readonly requires: readonly RequirementDeclaration[];
  readonly provides: readonly SpecDeclaration[];
  readonly providedTogether: readonly (Directive & { readonly virtuals: readonly string[] })[];
  readonly extends: readonly SpecDeclaration[];
  readonly resources?: readonly ResourceDeclaration[];
  readonly splices?: readonly SpliceDeclaration[];
  /** In the order in which they are applied. */
  readonly patches: readonly PatchDeclaration[];
}

/** A rule that one compiler adds to the solve. `when` is about the node being compiled. */
export type RuntimeRule =
  | {
      readonly kind: "dependency";
      readonly spec: string;
      readonly when: string;
      readonly type: DependencyType;
    }
  | {
      readonly kind: "requirement";
      readonly package: string;
      readonly spec: string;
      readonly when: string;
    }
  /** `spec` binds the package that it names wherever that compiles a descendant. */
  | { readonly kind: "propagation"; readonly spec: string; readonly when: string };
