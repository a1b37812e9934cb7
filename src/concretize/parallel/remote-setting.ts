/* A worker's side of a setting. */
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { VersionSet } from "../../spec/version-set.ts";
import { Version } from "../../spec/version.ts";
import type { Policy, Requirement } from "../inputs/policy.ts";
import type { Setting } from "../inputs/setting.ts";
import { SharedWork } from "../inputs/shared-work.ts";
import type { SpecCache } from "../inputs/spec-cache.ts";
import type { NodeTransfer } from "./node-transfer.ts";
import type { PackedBatch, PackedRequirement, Questions } from "./protocol.ts";

export type Ask = <Name extends keyof Questions>(
  name: Name,
  ...values: Parameters<Questions[Name]>
) => ReturnType<Questions[Name]>;

/** Asks once for each name. */
function remembered<Value, Rest extends unknown[]>(
  ask: (name: string, ...rest: Rest) => Value,
): typeof ask {
  const known = new Map<string, Value>();
  return (name, ...rest) => {
    const key = rest[0] === undefined ? name : `${name} ${rest.join()}`;
    if (!known.has(key)) known.set(key, ask(name, ...rest));
    return known.get(key) as Value;
  };
}

function notForSolving(): never {
  throw new Error("a solve has no need to ask this");
}

export function remoteCatalog(ask: Ask, providers: PackedBatch["providers"]): RecipeCatalog {
  const none: readonly string[] = [];
  const best = remembered((name: string, namespace?: string) => {
    const text = ask("metadata", name, namespace);
    return text === undefined ? undefined : (JSON.parse(text) as RecipeMetadata);
  });
  return {
    metadata: (name, namespace) =>
      namespace === undefined || best(name)?.namespace === namespace
        ? best(name)
        : best(name, namespace),
    has: remembered((name: string, namespace?: string) => ask("has", name, namespace)),
    virtualNames: () => [...providers.keys()],
    providersOf: (virtual) => providers.get(virtual) ?? none,
    packagesTagged: remembered((tag) => ask("packagesTagged", tag)),
    dependencyNamesOf: remembered((name) => ask("dependencyNamesOf", name)),
    packageNames: notForSolving,
    runtimeRules: notForSolving,
    acceptsValue: notForSolving,
    validateValues: notForSolving,
  };
}

function remotePolicy(ask: Ask, values: PackedBatch["policy"], specs: SpecCache): Policy {
  const unpack = ({ members, when, ...rest }: PackedRequirement): Requirement => ({
    ...rest,
    members: members.map((text) => specs.spec(text)),
    when: when === undefined ? undefined : specs.spec(when),
  });
  return {
    ...values,
    forPackage: remembered((name, virtuals: readonly string[]) => {
      const own = ask("forPackage", name, virtuals);
      return {
        requirements: own.requirements.map(unpack),
        preferredVersions: own.preferredVersions.map((text) => ({
          versions: VersionSet.parse(text),
        })),
        namedVersions: own.namedVersions.map((text) => Version.parse(text)),
        preferredVariants:
          own.preferredVariants === undefined ? undefined : specs.spec(own.preferredVariants),
        unbuildable: own.unbuildable,
      };
    }),
    requirementsOnVirtual: remembered((virtual) =>
      ask("requirementsOnVirtual", virtual).map(unpack),
    ),
    preferredProviders: remembered((virtual) => ask("preferredProviders", virtual)),
    maxCopies: remembered((name) => ask("maxCopies", name)),
  };
}

export function remoteSetting(
  ask: Ask,
  batch: PackedBatch,
  catalog: RecipeCatalog,
  specs: SpecCache,
  transfer: NodeTransfer,
): Setting {
  const existing = remembered((name) =>
    ask("existing", name).map((nodes) => transfer.unpack(nodes)),
  );
  return {
    catalog,
    specs,
    shared: new SharedWork(),
    policy: remotePolicy(ask, batch.policy, specs),
    host: batch.host,
    externals: (name) => existing(name)[0].map((spec) => ({ spec })),
    reusable: (name) => existing(name)[1],
    reusesRoots: batch.reusesRoots,
    compilers: transfer
      .unpack(batch.compilers)
      .map((spec, index) => ({ spec, rules: batch.rules[index] })),
    libcs: transfer.unpack(batch.libcs),
  };
}
