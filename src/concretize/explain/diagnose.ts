/* Faults that one spec has all by itself, whatever else is asked. */
import { HOST_TOOL_TAG } from "../../repo/host-tools.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import { Spec, type SpecEdge } from "../../spec/spec.ts";
import {
  microarchitecture,
  microarchitectureNames,
  runsOn,
  targetSatisfies,
} from "../../spec/targets.ts";
import type { VariantConstraint } from "../../spec/variant.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import type { Inventory, PackageInfo } from "../inputs/inventory.ts";
import { familyOf } from "../inputs/target-order.ts";
import {
  allowsValue,
  AUTOMATIC_VARIANTS,
  normalValue,
  rankedValues,
  valuesOn,
} from "../inputs/variant-values.ts";
import { LANGUAGES } from "../languages.ts";
import { capitalised, listOf } from "./wording.ts";

export function hostToolAdvice(name: string): string {
  return `install a suitable ${name} with the system's package manager, or get a recipe that builds it with \`tspack repo update builtin\``;
}

function versionFault(
  { versions }: Spec,
  { recipe, versions: table }: PackageInfo,
): TspackError | undefined {
  if (versions.isAny || table.entries.some(({ version }) => versions.contains(version)))
    return undefined;
  const known = table.preferred.map((rank) => String(table.entries[rank].version));
  if (recipe.tags.includes(HOST_TOOL_TAG)) {
    const found =
      known.length === 0
        ? `${recipe.name} was not found on PATH`
        : `PATH has only ${recipe.name} ${listOf(known, "and")}`;
    return new TspackError("HOST_TOOL_MISSING", `${found}.`, {
      hint: `${capitalised(hostToolAdvice(recipe.name))}.`,
    });
  }
  const exact = versions.concreteRangeAsVersion;
  const unlisted =
    exact && recipe.versions.length > 0
      ? ` To build one that the recipe does not list, write ${recipe.name}@=${exact}.`
      : "";
  return new TspackError("UNKNOWN_VERSION", `No version of ${recipe.name} matches @${versions}.`, {
    hint: known.length === 0 ? undefined : `It has ${listOf(known, "and", 8)}.${unlisted}`,
  });
}

function variantFault(
  inventory: Inventory,
  { recipe }: PackageInfo,
  { name, values, propagate }: VariantConstraint,
): TspackError | undefined {
  const existing = inventory.candidatesOf(recipe.name).flatMap((spec) => valuesOn(spec, name));
  const definitions = recipe.variants.filter((definition) => definition.name === name);
  if (
    AUTOMATIC_VARIANTS.includes(name) ||
    (definitions.length === 0 && (propagate || existing.length > 0))
  )
    return undefined;
  if (definitions.length === 0) {
    const names = [...new Set(recipe.variants.map((definition) => definition.name))].sort();
    return new TspackError("UNKNOWN_VARIANT", `${recipe.name} has no variant "${name}".`, {
      hint:
        didYouMean(name, names) ??
        (names.length > 0 ? `It has ${listOf(names, "and", 20)}.` : undefined),
    });
  }
  const allowed = [...new Set(definitions.flatMap(rankedValues))];
  const isSwitch = allowed.every((value) => typeof value === "boolean");
  if (values.length > 1 && !definitions.some(({ multi }) => multi)) {
    return new TspackError(
      "INVALID_VARIANT_VALUE",
      `The variant "${name}" of ${recipe.name} takes one value, not ${values.length}.`,
      {
        hint: `Write ${name}=${values[0]}.`,
      },
    );
  }
  const wrong = values.find(
    (value) =>
      !existing.includes(normalValue(value)) && !definitions.some((one) => allowsValue(one, value)),
  );
  if (wrong === undefined) return undefined;
  const choices = `It can be ${listOf(allowed.map(String), "or", 20)}.`;
  return new TspackError(
    "INVALID_VARIANT_VALUE",
    `The variant "${name}" of ${recipe.name} cannot be ${typeof wrong === "boolean" ? "switched on or off" : `"${wrong}"`}.`,
    {
      hint: isSwitch
        ? `Write +${name} or ~${name}.`
        : `${didYouMean(String(wrong), allowed.map(String)) ?? ""} ${choices}`.trim(),
    },
  );
}

function architectureFault(
  { inputs, targets }: Inventory,
  { platform, target }: Spec,
): TspackError | undefined {
  const { host, policy } = inputs;
  if (platform !== undefined && platform !== "*" && platform !== host.platform) {
    return new TspackError(
      "WRONG_PLATFORM",
      `This machine's platform is ${host.platform}, not ${platform}.`,
    );
  }
  if (target === undefined || targets.some((name) => targetSatisfies(name, target)))
    return undefined;
  const unknown = target.split(/[:,]/).find((name) => name !== "" && !microarchitecture(name));
  if (unknown !== undefined) {
    return new TspackError("UNKNOWN_TARGET", `There is no target "${unknown}".`, {
      hint:
        didYouMean(unknown, microarchitectureNames()) ??
        "`tspack arch --known-targets` lists them.",
    });
  }
  const named = target.split(/[:,]/).find(Boolean) ?? target;
  const [family, own] = [familyOf(named), familyOf(host.target)];
  if (family !== own) {
    return new TspackError(
      "UNUSABLE_TARGET",
      `The target ${target} is of another family than this machine, which is ${own}.`,
      {
        hint: `Solve and build it on a machine of the ${family} family, or choose another target.`,
      },
    );
  }
  const settings = [
    policy.genericTargetsOnly &&
      !microarchitecture(named)?.isGeneric &&
      "granularity to microarchitectures",
    policy.hostCompatibleOnly && !runsOn(named, host.target) && "host_compatible to false",
  ].flatMap((one) => (one ? `concretizer:targets:${one}` : []));
  return new TspackError(
    "UNUSABLE_TARGET",
    `The target ${target} is not among those allowed here: ${listOf(targets, "and", 6)}.`,
    { hint: settings.length > 0 ? `Set ${listOf(settings, "and")}.` : undefined },
  );
}

function virtualFault({ inputs, request }: Inventory, spec: Spec): TspackError | undefined {
  const { name = "", variants } = spec;
  // A virtual root hands its constraints to its provider.
  if (variants.size === 0 || request.roots.some((root) => root.name === name)) return undefined;
  const [provider] = [
    ...inputs.policy.preferredProviders(name),
    ...inputs.catalog.providersOf(name),
  ];
  return new TspackError(
    "UNKNOWN_VARIANT",
    `${name} is a virtual package, so it has no variants.`,
    {
      hint: `Give them to a provider, as in ^${new Spec({ name: provider, variants })}.`,
    },
  );
}

export function edgeVirtualFault(
  { inputs: { catalog } }: Inventory,
  { edges }: Spec,
): TspackError | undefined {
  const unknown = edges
    .flatMap(({ virtuals }) => virtuals)
    .filter((virtual) => catalog.providersOf(virtual).length === 0);
  if (unknown.length > 0) {
    const quoted = [...new Set(unknown)].map((virtual) => `"${virtual}"`);
    return new TspackError("UNKNOWN_VIRTUAL", `No package provides ${listOf(quoted, "or")}.`, {
      hint: unknown.map((virtual) => didYouMean(virtual, catalog.virtualNames())).find(Boolean),
    });
  }
  for (const { spec, virtuals } of edges) {
    for (const virtual of virtuals) {
      const providers = catalog.providersOf(virtual);
      if (providers.includes(spec.name ?? "") || !catalog.has(spec.name ?? "")) continue;
      return new TspackError("NOT_A_PROVIDER", `${spec.name} does not provide ${virtual}.`, {
        hint: `Use ${listOf(providers, "or", 12)}.`,
      });
    }
  }
  return undefined;
}

/** Says so if no version or variant of the package has the direct dependency that `%` asks for. */
export function missingDependency(
  inventory: Inventory,
  name: string,
  { spec, virtuals, direct, when }: SpecEdge,
): string | undefined {
  const { catalog } = inventory.inputs;
  const child = spec.name ?? "";
  if (!direct || when || !catalog.has(name) || inventory.runtimes.has(child)) return undefined;
  const declared = [...catalog.dependencyNamesOf(name).keys()];
  const unused = virtuals.filter((virtual) => !declared.includes(virtual));
  if (unused.length > 0) return `${name} does not depend on ${listOf(unused, "or")}`;
  if (declared.some((one) => one === child || inventory.providersOf(one).includes(child)))
    return undefined;
  const isCompiler = catalog.packagesTagged("compiler").includes(child);
  const languages = declared.filter((one) => LANGUAGES.includes(one));
  if (!isCompiler) return `${name} does not depend on ${child} directly`;
  return languages.length === 0
    ? `${name} uses no compiler, so it cannot depend on ${child}`
    : `${name} needs a compiler for ${listOf(languages, "and")}, which ${child} is not`;
}

/** Looks at the spec's own node, not at its edges. */
export function diagnose(inventory: Inventory, spec: Spec): TspackError | undefined {
  const { name = "" } = spec;
  if (inventory.isVirtual(name)) return virtualFault(inventory, spec);
  const info = inventory.packageNamed(name);
  if (info === undefined) return unknownPackageError(inventory.inputs.catalog, name);
  const variantFaults = [...spec.variants.values()].map((variant) =>
    variantFault(inventory, info, variant),
  );
  return (
    variantFaults.find(Boolean) ?? versionFault(spec, info) ?? architectureFault(inventory, spec)
  );
}
