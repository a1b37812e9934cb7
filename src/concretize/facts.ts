import type {
  ConflictDeclaration,
  DependencyDeclaration,
  RuntimeRule,
  VariantDeclaration,
  VariantValue,
} from "../recipe/metadata.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { FlagName } from "../spec/flags.ts";
import type { Spec } from "../spec/spec.ts";
import type { Requirement } from "./inputs/policy.ts";
import type { RejectedValues } from "./inputs/solver-inputs.ts";

type About<Kind extends string, Subject = undefined> = {
  readonly kind: Kind;
  /** The package or virtual that the fact is about. */
  readonly name: string;
} & (Subject extends undefined ? { readonly subject?: undefined } : { readonly subject: Subject });

/** Why a clause exists. A refusal is explained by the facts whose clauses contradict each other. */
export type Fact =
  /** One part of a root's spec. */
  | (About<"request", Spec> & { readonly root: Spec })
  /** Holds for any node of that name, as a package being developed does. */
  | About<"constraint", Spec>
  | About<"dependency", DependencyDeclaration>
  /** The package has no other reason to depend on the subject than its directives. */
  | About<"onlyDependency", string>
  /** Nothing else can bring the package into the graph. */
  | About<"noOtherDependent">
  | About<"conflict", ConflictDeclaration>
  | About<"requirement", Requirement>
  | About<"injected", RuntimeRule>
  | About<"unknownPackage">
  | About<"unbuildable">
  | About<"deprecated">
  /** A version that only an installation or an external has cannot be built. */
  | About<"noSource">
  | About<"noChecksum">
  /** Which versions can be built from that commit. */
  | About<"commit", string>
  | About<"variantCondition", string>
  | (About<"valueCondition", { readonly value: VariantValue; readonly when: string | null }> & {
      readonly variant: VariantDeclaration;
    })
  | About<"disjointValues", VariantDeclaration>
  | About<"sticky", VariantDeclaration>
  | About<"propagation", Spec>
  /** Requests may give a node only one set of these flags. */
  | About<"requestedFlags", FlagName>
  /** Only one dependent may pass these flags down to a node. */
  | About<"inheritedFlags", FlagName>
  | About<"rejectedValues", RejectedValues>
  | About<"oneProvider">
  | About<"provides", string>
  | About<"providedTogether", readonly string[]>
  | About<"rootProvides", string>
  | About<"compilerMustExist">
  | About<"oneCompiler">
  | About<"noCompilerMixing">
  | About<"unsupportedTarget", ConcreteSpec>
  | About<"targetOfDependency", string>
  | About<"reusedDependencies", ConcreteSpec>
  | About<"oneCopy">
  | About<"sameExtendee", string>
  | About<"cycle", string>;
