/* The main thread's side of a setting. */
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { Requirement } from "../inputs/policy.ts";
import type { Request, Setting } from "../inputs/setting.ts";
import type { SolveOptions } from "../solve.ts";
import type { NodeTransfer } from "./node-transfer.ts";
import type { PackedBatch, PackedRequirement, Questions } from "./protocol.ts";

const packRequirement = ({ kind, isDefault, members, when }: Requirement): PackedRequirement => ({
  kind,
  isDefault,
  members: members.map((member) => member.toQualifiedString()),
  when: when?.toQualifiedString(),
});

export function packBatch(
  { catalog, policy, host, reusesRoots, compilers, libcs }: Setting,
  { offered = [], constraints = [], tests }: Request,
  { timeoutSeconds, acceptsUnproven }: SolveOptions,
  transfer: NodeTransfer,
): PackedBatch {
  const {
    duplicatesAnything,
    preferredTargets,
    genericTargetsOnly,
    hostCompatibleOnly,
    compatibleSystems,
  } = policy;
  const { allowsDeprecated, compilerMixing, splicesAutomatically, requiresChecksums } = policy;
  return {
    host,
    policy: {
      ...{
        duplicatesAnything,
        preferredTargets,
        genericTargetsOnly,
        hostCompatibleOnly,
        compatibleSystems,
      },
      ...{ allowsDeprecated, compilerMixing, splicesAutomatically, requiresChecksums },
    },
    reusesRoots,
    providers: new Map(catalog.virtualNames().map((name) => [name, catalog.providersOf(name)])),
    compilers: transfer.pack(compilers.map(({ spec }) => spec)),
    rules: compilers.map(({ rules }) => rules),
    libcs: transfer.pack(libcs),
    offered: transfer.pack(offered),
    constraints: constraints.map((spec) => spec.toQualifiedString()),
    tests,
    options: { timeoutSeconds, acceptsUnproven },
  };
}

export function answersFrom(
  { catalog, policy, externals, reusable }: Setting,
  transfer: NodeTransfer,
  texts: Map<RecipeMetadata, string>,
): Questions {
  return {
    metadata(name, namespace) {
      const recipe = catalog.metadata(name, namespace);
      if (recipe && !texts.has(recipe)) texts.set(recipe, JSON.stringify(recipe));
      return recipe && texts.get(recipe);
    },
    has: (name, namespace) => catalog.has(name, namespace),
    packagesTagged: (tag) => catalog.packagesTagged(tag),
    dependencyNamesOf: (name) => catalog.dependencyNamesOf(name),
    existing: (name) => [
      transfer.pack(
        externals(name).flatMap(({ spec, rejection }) => (rejection === undefined ? spec : [])),
      ),
      transfer.pack(reusable(name)),
    ],
    forPackage(name, virtuals) {
      const own = policy.forPackage(name, virtuals);
      return {
        requirements: own.requirements.map(packRequirement),
        preferredVersions: own.preferredVersions.map(({ versions }) => String(versions)),
        namedVersions: own.namedVersions?.map(String) ?? [],
        preferredVariants: own.preferredVariants?.toString(),
        unbuildable: own.unbuildable,
      };
    },
    requirementsOnVirtual: (virtual) => policy.requirementsOnVirtual(virtual).map(packRequirement),
    preferredProviders: (virtual) => policy.preferredProviders(virtual),
    maxCopies: (name) => policy.maxCopies(name),
  };
}
