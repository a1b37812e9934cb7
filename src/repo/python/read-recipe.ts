/* A recipe as the host reports it: its directives in order, with their arguments as written. */
import type {
  CanonicalPiece,
  RecipeMetadata,
  RequirementDeclaration,
  ResourceDeclaration,
  SpliceDeclaration,
  VariantDeclaration,
  VariantValue,
  VersionDeclaration,
} from "../../recipe/metadata.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import type { Failure } from "./failure.ts";

export interface Written {
  /** The conditions of the enclosing `with when` blocks, and the directive's own. */
  readonly when: readonly string[];
  readonly line: number;
}

export interface WrittenPatch extends Written {
  readonly kind: "patch";
  readonly sha256: string;
  readonly location: string;
  readonly level: number;
}

export interface WrittenDependency extends Written {
  readonly kind: "depends_on" | "extends";
  readonly spec: string;
  readonly types: readonly DependencyType[];
  readonly patches?: readonly WrittenPatch[];
}

export interface WrittenVariant
  extends Written, Omit<VariantDeclaration, keyof Written | "conditionalValues"> {
  readonly kind: "variant";
  readonly conditionalValues?: readonly { value: VariantValue; when: string[] | null }[];
}

export type WrittenDirective =
  | WrittenPatch
  | WrittenDependency
  | WrittenVariant
  | (Written &
      (
        | ({ kind: "version" } & Omit<VersionDeclaration, "line">)
        | { kind: "conflicts"; spec: string; message: string | null }
        | { kind: "requires"; specs: string[]; policy: Policy; message: string | null }
        | { kind: "provides"; specs: string[] }
        | { kind: "license"; spec: string }
        | { kind: "maintainers"; names: string[] }
        | { kind: "redistribute"; source: boolean; binary: boolean }
        | ({ kind: "can_splice" } & Pick<SpliceDeclaration, "target" | "matchVariants">)
        | ({ kind: "resource" } & Omit<ResourceDeclaration, keyof Written>)
      ));

type Policy = RequirementDeclaration["policy"];
type Attributes =
  | "contentHash"
  | "tags"
  | "hasCode"
  | "extendable"
  | "hasRuntimeRules"
  | "hasViewHook"
  | "hasBinaryHook";

export interface WrittenRecipe extends Pick<
  RecipeMetadata,
  Attributes | "executables" | "libraries" | "phases" | "tests"
> {
  /** Those of the most distant ancestor first. */
  readonly bodies: readonly { file: string; directives: readonly WrittenDirective[] }[];
  readonly canonical: readonly CanonicalPiece[];
  readonly withdrawnVersions: readonly string[];
  readonly description: string | null;
  readonly homepage: string | null;
  readonly kind: string | null;
  readonly supplier: string | null;
  readonly url: string | null;
  readonly listUrl: string | null;
  readonly listDepth: number;
  readonly git: string | null;
  readonly maintainers: readonly string[];
  readonly unresolvedLibraries: readonly string[];
  readonly skipVersionAudit: readonly string[];
}

export type ReadRecipe = { readonly inputs: readonly string[] } & (
  { readonly recipe: WrittenRecipe } | { readonly error: Failure }
);
