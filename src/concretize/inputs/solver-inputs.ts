import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RuntimeRule, VariantDeclaration, VariantValue } from "../../recipe/metadata.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Host } from "../../spec/host.ts";
import type { Spec } from "../../spec/spec.ts";
import type { SourceLocation } from "../../system/errors.ts";
import type { Policy } from "./policy.ts";
import type { SharedWork } from "./shared-work.ts";
import type { SpecCache } from "./spec-cache.ts";

export interface ConfiguredExternal {
  readonly spec: ConcreteSpec;
  /** As config has it, before it was completed. */
  readonly written?: Spec;
  readonly source?: SourceLocation;
  /** Why no solve can use it. */
  readonly rejection?: string;
}

export interface Compiler {
  readonly spec: ConcreteSpec;
  /** The recipe's own, and those that bring in the wrapper and libc. */
  readonly rules: readonly RuntimeRule[];
}

/** Where reusable specs come from, such as the store. They are asked for by name, as needed. */
export type ReuseSource = (name: string) => readonly ConcreteSpec[];

/** All that a solve depends on besides the request. Many solves can share one. */
export interface SolverInputs {
  readonly catalog: RecipeCatalog;
  readonly specs: SpecCache;
  readonly shared: SharedWork;
  readonly policy: Policy;
  readonly host: Host;
  readonly externals: (name: string) => readonly ConfiguredExternal[];
  readonly reusable: ReuseSource;
  /** What could be reused if the settings allowed it. Only explanations look at it. */
  readonly installed?: ReuseSource;
  /** Where nothing is reused, the only names that `externals` and `reusable` have any specs for. */
  readonly existingNames?: readonly string[];
  /** False when only dependencies may be reused. */
  readonly reusesRoots: boolean;
  readonly compilers: readonly Compiler[];
  /** Those that the compilers link against. Empty where the system, not libc, decides what runs. */
  readonly libcs: readonly ConcreteSpec[];
}

/** Values of a variant that a function in the recipe refuses to have together. */
export interface RejectedValues {
  readonly name: string;
  readonly variant: VariantDeclaration;
  readonly values: readonly VariantValue[];
  readonly message?: string;
}

export interface Request {
  readonly roots: readonly Spec[];
  /** Whether roots that do not fit with the rest may be left out. */
  readonly partial?: boolean;
  readonly tests?: "root" | "all";
  /** Offered, with their dependencies, whatever the reuse policy says. */
  readonly offered?: readonly ConcreteSpec[];
  /** Each holds for the nodes of its name, if there are any. */
  readonly constraints?: readonly Spec[];
  /** From the earlier answers to this request. */
  readonly rejected?: readonly RejectedValues[];
}
