/* The variables of a template, under the names that Spack gives them. */
import type { EnvironmentModification } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { citing } from "../../system/errors.ts";
import { COMPILER, providerFolder } from "../hierarchy.ts";
import type { Module, ModuleLayout } from "../layout.ts";
import { identifier } from "../quoting.ts";
import { referredNames, type Reference } from "../references.ts";
import { readIfFile } from "../tree-files.ts";
import { specObject } from "./spec-object.ts";

export type TemplateContext = Readonly<Record<string, unknown>>;

const COMMAND_NAMES: Readonly<Record<EnvironmentModification["action"], string>> = {
  set: "SetEnv",
  unset: "UnsetEnv",
  prependPath: "PrependPath",
  appendPath: "AppendPath",
  removePath: "RemovePath",
  appendFlags: "AppendFlagsEnv",
  removeFlags: "RemoveFlagsEnv",
  deprioritizeSystemPaths: "DeprioritizeSystemPaths",
  pruneDuplicatePaths: "PruneDuplicatePaths",
};

const onOneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

function configureOptions(node: ConcreteSpec, prefix: string): string | null {
  if (node.external) return "unknown, as it was installed by other means";
  return readIfFile(`${prefix}/.spack/spack-configure-args.txt`)?.trim() || null;
}

function hierarchyContext(layout: ModuleLayout, module: Module, spec: unknown): TemplateContext {
  const { node, position } = module;
  const { system } = layout.settings;
  const layers = [...position.provides.keys()];
  const unlocked = (layers.length > 0 && layout.hierarchy?.unlockedFolders(position)) || [];
  const always = unlocked.filter(({ needs }) => needs.length === 0);
  const base = layout.baseOf(node);
  // Only a provider of a virtual package names its folder; other modules do not read these.
  const [name, version] = layers.length > 0 ? providerFolder(node).split("/") : [];
  return {
    provides: Object.fromEntries(layers.map((layer) => [layer, spec])),
    missing: layout.hierarchy?.missingLayers(position) ?? [],
    has_modulepath_modifications: layers.length > 0,
    has_conditional_modifications: layers.some((layer) => layer !== COMPILER),
    name_part: name ?? node.name,
    version_part: version ?? `${node.version.toString()}-${node.hash.slice(0, 7)}`,
    unlocked_paths: [...new Set(always.map(({ parts }) => [base, ...parts].join("/")))],
    conditionally_unlocked_paths: unlocked
      .filter(({ needs }) => needs.length > 0)
      .map(({ needs, parts }) => [
        system.allLoaded(needs.map(identifier)),
        system.pathArguments(
          [base, ...parts].map((x) => (typeof x === "string" ? x : { layer: identifier(x.layer) })),
        ),
      ]),
  };
}

export function modificationsContext(
  modifications: readonly EnvironmentModification[],
): TemplateContext {
  return {
    environment_modifications: modifications.map((change) => [
      COMMAND_NAMES[change.action],
      { separator: ":", ...change },
    ]),
    has_manpath_modifications: modifications.some(
      ({ name, action }) =>
        name === "MANPATH" && (action === "prependPath" || action === "appendPath"),
    ),
  };
}

export function templateContext(
  layout: ModuleLayout,
  module: Module,
  modifications: readonly EnvironmentModification[],
  referenceTo: (node: ConcreteSpec) => Reference | undefined,
): TemplateContext {
  const { node, rules } = module;
  const { store, warn } = layout.sources;
  const recipe = layout.recipeOf(node);
  const description = recipe?.description?.trim();
  const installed = new Date((store.recordOf(node.hash)?.installationTime ?? 0) * 1000);
  const spec = specObject(layout, node);
  return Object.assign(hierarchyContext(layout, module, spec), {
    spec,
    tags: recipe?.tags ?? [],
    category: "spack",
    // The time of the refresh would make every file differ from what the last refresh wrote.
    timestamp: installed.toISOString().slice(0, 19).replace("T", " "),
    verbose: layout.settings.verbose,
    short_description: description
      ? onOneLine(description.split(/\n\s*\n/)[0])
      : `${node.name} @${node.version.toString()}`,
    long_description: description ? onOneLine(description) : null,
    configure_options: configureOptions(node, store.prefixOf(node)),
    autoload: [...referredNames(module, rules.autoload, referenceTo, warn), ...rules.load],
    prerequisites: referredNames(module, rules.prerequisites, referenceTo, warn),
    conflicts: rules.conflicts.map(({ value, source }) =>
      citing(source, () => layout.format(node, value)),
    ),
    ...modificationsContext(modifications),
  });
}
