import type { ConcreteSpec } from "./concrete-spec.ts";
import type { DependencyType } from "./dependency-type.ts";
import { FLAG_NAMES } from "./flags.ts";
import { compareText, sortedUnique } from "./sorting.ts";
import { microarchitecture } from "./targets.ts";
import type { VariantValue } from "./variant.ts";

/** The spec format that tspack writes. */
export const SPEC_FORMAT = 5;

export interface TargetJson {
  readonly name: string;
  readonly [detail: string]: unknown;
}

export interface DependencyJson {
  readonly name: string;
  readonly hash: string;
  readonly parameters: {
    readonly deptypes: readonly DependencyType[];
    readonly virtuals: readonly string[];
    readonly direct?: boolean;
  };
}

/** A node in format 5. The order of its keys is part of the hash. */
export interface NodeJson {
  readonly name: string;
  readonly version: string;
  readonly arch: {
    readonly platform: string;
    readonly platform_os: string;
    readonly target: string | TargetJson;
  };
  readonly namespace?: string;
  readonly parameters?: Readonly<Record<string, VariantValue>>;
  readonly external?: {
    readonly path: string | null;
    readonly module: readonly string[] | null;
    readonly extra_attributes?: Readonly<Record<string, unknown>>;
  };
  readonly patches?: readonly string[];
  readonly package_hash?: string;
  readonly dependencies?: readonly DependencyJson[];
  readonly build_spec?: { readonly name: string; readonly hash: string };
  readonly annotations?: { readonly original_specfile_version: number; readonly compiler?: string };
  readonly hash?: string;
}

type Entry<Value> = readonly [string, Value];

const byKey = (a: Entry<unknown>, b: Entry<unknown>): number => compareText(a[0], b[0]);

/** JavaScript lists keys such as "64" first; only a proxy can keep them in their place. */
function orderedRecord<Value>(entries: readonly Entry<Value>[]): Record<string, Value> {
  const record = Object.fromEntries(entries);
  if (!entries.some((entry) => /^\d/.test(entry[0]))) return record;
  // A key may come twice: some recipes have a variant called "cflags".
  const keys = [...new Set(entries.map(([key]) => key))];
  const inOrder = Object.keys(record).every((key, index) => key === keys[index]);
  return inOrder ? record : new Proxy(record, { ownKeys: () => keys });
}

function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, withSortedKeys(item)] as const);
  return orderedRecord(entries.sort(byKey));
}

function targetJson(name: string): string | TargetJson {
  const target = microarchitecture(name);
  if (!target || target.isGeneric) return name;
  const { vendor, features, generation, parents, cpuPart } = target;
  return { name, vendor, features, generation, parents, cpupart: cpuPart };
}

function parametersJson({ variants, patches, flags }: ConcreteSpec): NodeJson["parameters"] {
  const values = patches.length > 0 ? new Map(variants).set("patches", patches) : variants;
  const entries = [...values.keys()].sort().map((name): Entry<VariantValue> => {
    const value = values.get(name) as VariantValue;
    return [name, typeof value === "object" ? sortedUnique(value) : value];
  });
  return orderedRecord(entries.concat(FLAG_NAMES.map((name) => [name, flags[name] ?? []])));
}

/** The node's attributes in format 5, without its own hash: what that hash is computed from. */
export function describeNode(node: ConcreteSpec): NodeJson {
  const { external, buildSpec, legacyCompiler: compiler } = node;
  // Spack marks every edge of a node that it has converted from an older format.
  const legacyMark = node.specFormat < SPEC_FORMAT && { direct: true };
  return {
    name: node.name,
    version: node.version.toString(),
    arch: { platform: node.platform, platform_os: node.os, target: targetJson(node.target) },
    ...(node.namespace && { namespace: node.namespace }),
    parameters: parametersJson(node),
    ...(external && {
      external: {
        path: external.path ?? null,
        module: external.modules?.length ? external.modules : null,
        extra_attributes: withSortedKeys(external.extraAttributes) as Record<string, unknown>,
      },
    }),
    ...(node.patches.length > 0 && { patches: node.patches }),
    ...(node.packageHash && { package_hash: node.packageHash }),
    ...(node.edges.length > 0 && {
      dependencies: node.edges.map(({ spec, types, virtuals }) => ({
        name: spec.name,
        hash: spec.hash,
        parameters: { deptypes: types, virtuals, ...legacyMark },
      })),
    }),
    ...(buildSpec && { build_spec: { name: buildSpec.name, hash: buildSpec.hash } }),
    annotations: {
      original_specfile_version: node.specFormat,
      ...(compiler && { compiler: `${compiler.name}@=${compiler.version}` }),
    },
  };
}
