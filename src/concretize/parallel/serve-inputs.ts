/* The main thread's side of a setting. */
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { PolicySources } from "../config/read-policy.ts";
import type { Request, SolverInputs } from "../inputs/solver-inputs.ts";
import type { SolveOptions } from "../solve.ts";
import type { NodeTransfer } from "../node-transfer.ts";
import type { PackedBatch, DependencyNames, Questions } from "./protocol.ts";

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
  texts: Map<RecipeMetadata, string>,
): Questions {
  const { catalog } = inputs;
  return {
    metadata(name, namespace) {
      const recipe = catalog.metadata(name, namespace);
      if (recipe && !texts.has(recipe)) texts.set(recipe, JSON.stringify(recipe));
      return recipe && texts.get(recipe);
    },
    has: (name, namespace) => catalog.has(name, namespace),
    packagesTagged: (tag) => catalog.packagesTagged(tag),
    settersOf: (name) => catalog.settersOf(name),
    dependencyNamesBelow(start, known) {
      const found = new Map<string, DependencyNames>();
      const seen = new Set(known);
      const names = new Set([start]);
      for (const name of names) {
        if (seen.has(name)) continue;
        const children = catalog.dependencyNamesOf(name);
        found.set(name, children);
        for (const child of [...children.keys(), ...catalog.providersOf(name)]) names.add(child);
      }
      return found;
    },
    existing: (name) => existingSpecs(inputs, name).map((specs) => transfer.pack(specs)),
  };
}
