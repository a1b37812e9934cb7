/* The main thread's side of a setting. */
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { PolicySources } from "../config/read-policy.ts";
import type { Request, SolverInputs } from "../inputs/solver-inputs.ts";
import type { SolveOptions } from "../solve.ts";
import type { NodeTransfer } from "../node-transfer.ts";
import type { PackedBatch, Questions } from "./protocol.ts";
import type { RecipeFeed } from "./recipe-feed.ts";

export function packBatch(
  { catalog, host, reusesRoots, compilers, libcs, existingNames }: SolverInputs,
  { config, allowsDeprecated, requiresChecksums, placedRefs }: PolicySources,
  { offered = [], constraints = [], tests }: Request,
  { timeoutSeconds, acceptsUnproven }: SolveOptions,
  transfer: Pick<NodeTransfer, "pack">,
): PackedBatch {
  return {
    host,
    sections: {
      packages: config.get("packages"),
      concretizer: config.get("concretizer"),
      toolchains: config.get("toolchains"),
    },
    allowsDeprecated,
    requiresChecksums,
    placedRefs: [...placedRefs].map(([key, version]) => [key, String(version)]),
    existingNames,
    reusesRoots,
    providers: catalog.virtualNames().map((name) => [name, catalog.providersOf(name)]),
    compilers: transfer.pack(compilers.map(({ spec }) => spec)),
    rules: compilers.map(({ rules }) => rules),
    libcs: transfer.pack(libcs),
    offered: transfer.pack(offered),
    constraints: constraints.map((spec) => spec.toQualifiedString()),
    tests,
    options: { timeoutSeconds, acceptsUnproven },
  };
}

/** The usable externals, and the other specs that may be reused. */
export function existingSpecs(
  { externals, reusable }: SolverInputs,
  name: string,
): (readonly ConcreteSpec[])[] {
  const usable = externals(name).filter(({ rejection }) => rejection === undefined);
  return [usable.map(({ spec }) => spec), reusable(name)];
}

export function answersFrom(
  inputs: SolverInputs,
  transfer: NodeTransfer,
  feed: RecipeFeed,
): Questions {
  const { catalog } = inputs;
  return {
    recipesWith: (name) => feed.recipesWith(name),
    metadata: (name, namespace) => catalog.metadata(name, namespace),
    has: (name, namespace) => catalog.has(name, namespace),
    packagesTagged: (tag) => catalog.packagesTagged(tag),
    settersOf: (name) => catalog.settersOf(name),
    dependencyNamesBelow: (name) => feed.dependencyNamesBelow(name),
    existing: (name) => existingSpecs(inputs, name).map((specs) => transfer.pack(specs)),
  };
}
