/* A worker's side of a setting. */
import type { Sections } from "../../config/sections.ts";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { TypeSet } from "../../spec/type-set.ts";
import { Version } from "../../spec/version.ts";
import type { Warn } from "../../system/errors.ts";
import type { PolicyConfig } from "../config/named-versions.ts";
import { ConfiguredPolicy } from "../config/read-policy.ts";
import type { Policy } from "../inputs/policy.ts";
import type { SolverInputs } from "../inputs/solver-inputs.ts";
import { SharedWork } from "../inputs/shared-work.ts";
import type { SpecCache } from "../inputs/spec-cache.ts";
import type { NodeTransfer } from "../node-transfer.ts";
import type { PackedBatch, PackedDependencyNames, Questions } from "./protocol.ts";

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

export function remoteCatalog(ask: Ask, batch: PackedBatch): RecipeCatalog {
  const providers = new Map(batch.providers);
  const none: readonly string[] = [];
  const below = new Map<string, [string, TypeSet][]>();
  const texts = new Map<string, string>();
  const best = remembered((name) => {
    if (!texts.has(name)) for (const [one, text] of ask("recipesWith", name)) texts.set(one, text);
    const text = texts.get(name);
    texts.delete(name);
    return text === undefined ? undefined : (JSON.parse(text) as RecipeMetadata);
  });
  const replaced = remembered((name, namespace: string) => ask("metadata", name, namespace));
  return {
    metadata: (name, namespace) =>
      namespace === undefined || best(name)?.namespace === namespace
        ? best(name)
        : replaced(name, namespace),
    has: remembered((name: string, namespace?: string) => ask("has", name, namespace)),
    virtualNames: () => [...providers.keys()],
    providersOf: (virtual) => providers.get(virtual) ?? none,
    packagesTagged: remembered((tag) => ask("packagesTagged", tag)),
    settersOf: remembered((name) => ask("settersOf", name)),
    dependencyNamesOf(name) {
      if (!below.has(name)) {
        const found = JSON.parse(ask("dependencyNamesBelow", name)) as PackedDependencyNames;
        for (const [one, children] of found) below.set(one, children);
      }
      return new Map(below.get(name));
    },
    packageNames: notForSolving,
    runtimeRules: notForSolving,
    acceptsValue: notForSolving,
    validateValues: notForSolving,
  };
}

/** A solve that needs the place of a value fails, and is done again in the main thread. */
function remotePolicy(batch: PackedBatch, catalog: RecipeCatalog, warn: Warn): Policy {
  const { host, allowsDeprecated, requiresChecksums } = batch;
  const sections = batch.sections as Sections;
  const config: PolicyConfig = { get: (name) => sections[name], sourceOf: () => undefined };
  const placedRefs = new Map(batch.placedRefs.map(([key, text]) => [key, Version.parse(text)]));
  return new ConfiguredPolicy(
    { config, host, allowsDeprecated, requiresChecksums, placedRefs },
    catalog,
    warn,
  );
}

export function remoteInputs(
  ask: Ask,
  batch: PackedBatch,
  catalog: RecipeCatalog,
  specs: SpecCache,
  transfer: NodeTransfer,
  warn: Warn,
): SolverInputs {
  const existing = remembered((name) =>
    batch.existingNames?.includes(name) === false
      ? [[], []]
      : ask("existing", name).map((nodes) => transfer.unpack(nodes)),
  );
  return {
    catalog,
    specs,
    shared: new SharedWork(),
    policy: remotePolicy(batch, catalog, warn),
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
