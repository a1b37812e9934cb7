/*
 * A worker opens no files. It solves with a copy of the setting that fills as it asks the main
 * thread for recipes and existing specs, so both see exactly the same inputs.
 */
import type { Sections } from "../../config/sections.ts";
import type { RecipeMetadata, RuntimeRule } from "../../recipe/metadata.ts";
import type { Costs } from "../../sat/objective.ts";
import type { Host } from "../../spec/host.ts";
import type { TypeSet } from "../../spec/type-set.ts";
import type { Request } from "../inputs/solver-inputs.ts";
import type { SolveOptions } from "../solve.ts";
import type { PackedNodes } from "../node-transfer.ts";

/** What all the requests of a batch have in common. It must stay plain JSON, as it is in the key of the cache of solves. */
export interface PackedBatch {
  readonly host: Host;
  readonly sections: Pick<Sections, "packages" | "concretizer" | "toolchains">;
  readonly allowsDeprecated: boolean;
  readonly requiresChecksums: boolean;
  readonly placedRefs: readonly (readonly [key: string, version: string])[];
  readonly existingNames: readonly string[] | undefined;
  readonly reusesRoots: boolean;
  readonly providers: readonly (readonly [virtual: string, providers: readonly string[]])[];
  readonly compilers: PackedNodes;
  readonly rules: readonly (readonly RuntimeRule[])[];
  readonly libcs: PackedNodes;
  readonly offered: PackedNodes;
  readonly constraints: readonly string[];
  readonly tests: Request["tests"];
  readonly options: Pick<SolveOptions, "timeoutSeconds" | "acceptsUnproven">;
}

export interface Task {
  /** Absent when it is that of the last task. */
  readonly batch?: PackedBatch;
  readonly root: string;
}

/** The metadata as JSON, which is quicker to copy than objects are. */
export type PackedRecipe = [name: string, text: string];
export type PackedDependencyNames = [name: string, children: [name: string, types: TypeSet][]][];

export interface Questions {
  /** Among them is the best recipe of that name, if there is any. */
  recipesWith(name: string): PackedRecipe[];
  /** For a recipe that another of its name replaces. */
  metadata(name: string, namespace: string): RecipeMetadata | undefined;
  has(name: string, namespace?: string): boolean;
  packagesTagged(tag: string): readonly string[];
  settersOf(name: string): readonly string[];
  /** `PackedDependencyNames` as JSON. */
  dependencyNamesBelow(name: string): string;
  /** The usable externals, and the other specs that may be reused. */
  existing(name: string): PackedNodes[];
}

export interface PackedError {
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

export type Reply = { readonly value: unknown } | { readonly error: PackedError };

export type Report =
  | { readonly kind: "question"; readonly name: keyof Questions; readonly values: unknown[] }
  | { readonly kind: "warning"; readonly message: string }
  /** `nodes` has the root, and then the nodes to build. */
  | { readonly kind: "answer"; readonly nodes: PackedNodes; readonly costs: Costs }
  | { readonly kind: "no answer" }
  /** Unless the time was up, the main thread solves the root again, to get the error with all its details. */
  | { readonly kind: "failure"; readonly timeout?: PackedError };
