/* What modules.yaml says for one module system of one set, with its specs parsed. */
import type { Config } from "../config/config.ts";
import { parseSpecFrom } from "../config/externals.ts";
import type { ModuleFileSettings, ModuleSystemSettings } from "../config/schemas/modules.ts";
import { entriesOf, nodeAt, toValue, type YamlPath } from "../config/yaml/tree.ts";
import type { PrefixInspections } from "../shell/inspect-prefix.ts";
import { compilerPackageName } from "../spec/compiler-names.ts";
import type { Spec } from "../spec/spec.ts";
import { TspackError, type SourceLocation } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import { moduleSetNames } from "./enabled.ts";
import { MODULE_SYSTEMS, type ModuleSystem, type ModuleSystemName } from "./module-system.ts";

/** Every other key of a module system's settings is a spec. */
const SETTING_KEYS = new Set([
  ...["all", "verbose", "hash_length", "include", "exclude", "exclude_implicits"],
  ...["hide_implicits", "defaults", "naming_scheme", "projections", "hierarchical", "hierarchy"],
  ...["core_compilers", "core_specs", "filter_hierarchy_specs"],
]);

export interface Conditional<Value> {
  /** Absent for `all`. */
  readonly when?: Spec;
  readonly value: Value;
  readonly source?: SourceLocation;
}

export interface ModuleRule extends Conditional<ModuleFileSettings> {
  /** Written with `::`, so that the rules before it no longer count. */
  readonly replaces: boolean;
  readonly suffixes: readonly Conditional<string>[];
}

export interface HierarchySettings {
  /** The virtual packages that have a folder of their own, and "compiler", outermost first. */
  readonly layers: readonly string[];
  readonly coreCompilers: readonly Spec[];
  readonly coreSpecs: readonly Spec[];
  readonly ignoredLayers: readonly Conditional<readonly string[]>[];
}

export interface ModuleSettings {
  readonly set: string;
  readonly system: ModuleSystem;
  readonly root: string;
  readonly archFolder: boolean;
  readonly viewName: string | undefined;
  readonly inspections: PrefixInspections;
  readonly rules: readonly ModuleRule[];
  /** The last one has no condition. */
  readonly projections: readonly Conditional<string>[];
  readonly hashLength: number;
  readonly include: readonly Spec[];
  readonly exclude: readonly Spec[];
  readonly excludeImplicits: boolean;
  readonly hideImplicits: boolean;
  readonly defaults: readonly Spec[];
  readonly verbose: boolean;
  readonly hierarchy: HierarchySettings | undefined;
}

export function moduleRoot(config: Config, set: string, system: ModuleSystemName): string {
  const configured = config.pathAt(["modules", set, "roots", system]);
  return configured ?? config.expandPath(MODULE_SYSTEMS[system].defaultRoot);
}

/** Where each upstream store keeps its modules, best first. */
export function upstreamModuleRoots(config: Config, system: ModuleSystemName): string[] {
  return Object.keys(config.get("upstreams")).flatMap(
    (name) => config.pathAt(["upstreams", name, "modules", system]) ?? [],
  );
}

/** A mapping keyed by specs and "all", in the order written. */
function conditionals<Value>(config: Config, path: YamlPath): Conditional<Value>[] {
  return entriesOf(nodeAt(config.node("modules"), path.slice(1))).map(({ key, value }) => {
    const source = config.sourceOf([...path, key]);
    const when = key === "all" ? undefined : parseSpecFrom(key, source);
    return { when, value: toValue(value) as Value, source };
  });
}

function readRules(config: Config, path: YamlPath): ModuleRule[] {
  const entries = entriesOf(nodeAt(config.node("modules"), path.slice(1)));
  return [
    ...entries.filter(({ key }) => key === "all"),
    ...entries.filter(({ key }) => !SETTING_KEYS.has(key)),
  ].map(({ key, marker, value }) => {
    const source = config.sourceOf([...path, key]);
    return {
      when: key === "all" ? undefined : parseSpecFrom(key, source),
      value: (toValue(value) ?? {}) as ModuleFileSettings,
      source,
      replaces: marker === ":",
      suffixes: conditionals<string>(config, [...path, key, "suffixes"]),
    };
  });
}

function requireSet(config: Config, set: string): void {
  const names = moduleSetNames(config);
  if (set === "default" || names.includes(set)) return;
  throw new TspackError("UNKNOWN_MODULE_SET", `Cannot use the invalid module set "${set}".`, {
    hint: didYouMean(set, names) ?? `The sets in modules.yaml are: ${names.join(", ")}.`,
  });
}

export function readModuleSettings(
  config: Config,
  set: string,
  systemName: ModuleSystemName,
): ModuleSettings {
  requireSet(config, set);
  const system = MODULE_SYSTEMS[systemName];
  const modules = config.get("modules");
  const ofSet = modules[set] ?? {};
  const written: ModuleSystemSettings = ofSet[systemName] ?? {};
  const path = ["modules", set, systemName];
  const specs = (key: "include" | "exclude" | "defaults" | "core_specs"): Spec[] =>
    (written[key] ?? []).map((text, at) =>
      parseSpecFrom(text, config.sourceOf([...path, key, at])),
    );
  const coreCompilers = (written.core_compilers ?? []).map((text, at) => {
    const source = config.sourceOf([...path, "core_compilers", at]);
    const spec = parseSpecFrom(text.replace(/^%/, ""), source);
    return spec.with({ name: spec.name && compilerPackageName(spec.name) });
  });
  const isHierarchical = written.hierarchical ?? system.isHierarchical;
  const projections = conditionals<string>(config, [...path, "projections"]);
  const fallback = projections.find(({ when }) => !when) ?? {
    value:
      written.naming_scheme ??
      (isHierarchical ? "{name}/{version}" : "{name}/{version}-{compiler.name}-{compiler.version}"),
    source: config.sourceOf([...path, "naming_scheme"]),
  };
  const inspections = { ...modules.prefix_inspections };
  for (const [folder, names] of Object.entries(ofSet.prefix_inspections ?? {})) {
    inspections[folder] = [...new Set([...names, ...(inspections[folder] ?? [])])];
  }
  return {
    set,
    system,
    root: moduleRoot(config, set, systemName),
    archFolder: ofSet.arch_folder ?? true,
    viewName: ofSet.use_view === true ? "default" : ofSet.use_view || undefined,
    inspections,
    rules: readRules(config, path),
    projections: [...projections.filter(({ when }) => when), fallback],
    hashLength: written.hash_length ?? 7,
    include: specs("include"),
    exclude: specs("exclude"),
    excludeImplicits: written.exclude_implicits ?? false,
    hideImplicits: written.hide_implicits ?? false,
    defaults: specs("defaults"),
    verbose: written.verbose ?? false,
    hierarchy: isHierarchical
      ? {
          layers: [...new Set([...(written.hierarchy ?? []), "compiler"])],
          coreCompilers,
          coreSpecs: specs("core_specs"),
          ignoredLayers: conditionals(config, [...path, "filter_hierarchy_specs"]),
        }
      : undefined,
  };
}
