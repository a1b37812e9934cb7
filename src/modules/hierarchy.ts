/*
 * In a hierarchy a module lies in a folder named for its compiler and its providers of the listed
 * virtual packages. Loading a provider puts the folders of what was built with it on MODULEPATH.
 */
import { dirname } from "node:path";
import { isSystemPath } from "../shell/system-paths.ts";
import { compilerPackageName, LANGUAGES } from "../spec/compiler-names.ts";
import { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import { formatPath } from "../spec/format.ts";
import { Spec } from "../spec/spec.ts";
import type { HierarchySettings } from "./settings.ts";
import type { ModuleSources } from "./sources.ts";

export const CORE = "Core";
export const COMPILER = "compiler";

/** The folder that stands for the provider of each layer, outermost layer first. */
export type LayerFolders = ReadonlyMap<string, string>;

export interface Position {
  /** What must be loaded for the module to be seen. */
  readonly requires: LayerFolders;
  readonly provides: LayerFolders;
}

export interface UnlockedFolder {
  /** The other layers of which some provider must be loaded. */
  readonly needs: readonly string[];
  readonly parts: readonly (string | { readonly layer: string })[];
}

export const NO_POSITION: Position = { requires: new Map(), provides: new Map() };

/** Each build of a library has a folder of its own; compilers are told apart by version alone. */
export const providerFolder = (node: ConcreteSpec): string =>
  formatPath(node, "{name}/{version}-{hash:7}");

function ownCompiler(node: ConcreteSpec): ConcreteSpec | undefined {
  for (const language of LANGUAGES) {
    const compiler = node.compilerFor(language);
    if (compiler) return compiler;
  }
  if (!node.legacyCompiler) return undefined;
  const { name, version } = node.legacyCompiler;
  const { namespace, platform, os, target } = node;
  const fields = { namespace, platform, os, target, version };
  return ConcreteSpec.create({ ...fields, name: compilerPackageName(name) });
}

/** A package that compiles nothing goes with the first thing that it needs which was compiled. */
function compilerOf(node: ConcreteSpec): ConcreteSpec | undefined {
  const own = ownCompiler(node);
  if (own) return own;
  return node.traverse({ types: LINK_OR_RUN, root: false }).map(ownCompiler).find(Boolean);
}

function isSystemCompiler({ external }: ConcreteSpec): boolean {
  const drivers = Object.values(external?.extraAttributes.compilers ?? {});
  if (drivers.length > 0) return drivers.some((path) => isSystemPath(dirname(String(path))));
  return external?.path !== undefined && isSystemPath(external.path);
}

function subsets(items: readonly string[]): string[][] {
  return items
    .reduce<string[][]>((all, item) => [...all, ...all.map((some) => [...some, item])], [[]])
    .sort((a, b) => a.length - b.length);
}

export class Hierarchy {
  readonly #compilerNames: ReadonlySet<string>;
  readonly #compilerFolders = new WeakMap<ConcreteSpec, string>();

  constructor(
    private readonly settings: HierarchySettings,
    private readonly sources: Pick<ModuleSources, "catalog" | "providers">,
  ) {
    this.#compilerNames = new Set(sources.catalog.packagesTagged(COMPILER));
  }

  get layers(): readonly string[] {
    return this.settings.layers;
  }

  positionOf(node: ConcreteSpec): Position {
    const { layers, coreSpecs, ignoredLayers } = this.settings;
    const matches = (spec: Spec | undefined): boolean =>
      !spec || node.satisfies(spec, this.sources.providers);
    const isCore = coreSpecs.some(matches);
    const ignored = ignoredLayers.find(({ when }) => matches(when))?.value ?? [];
    const requires = new Map<string, string>();
    const provides = new Map<string, string>();
    for (const layer of layers) {
      if (layer === COMPILER) {
        const compiler = isCore ? undefined : compilerOf(node);
        requires.set(layer, compiler ? this.#compilerFolder(compiler) : CORE);
        if (this.#compilerNames.has(node.name)) provides.set(layer, this.#compilerFolder(node));
      } else if (this.#provides(node, layer)) {
        provides.set(layer, providerFolder(node));
      } else if (!isCore && !ignored.includes(layer)) {
        const provider = this.#providerUsedBy(node, layer);
        if (provider) requires.set(layer, providerFolder(provider));
      }
    }
    return { requires, provides };
  }

  /** The layers that a module neither provides nor is sure to find loaded. */
  missingLayers({ requires, provides }: Position): string[] {
    return this.layers.filter((layer) => !requires.has(layer) && !provides.has(layer));
  }

  /**
   * A folder that needs several providers is unlocked by whichever is loaded last, so each names
   * it, on the condition that the others are there.
   */
  unlockedFolders(position: Position): UnlockedFolder[] {
    const { requires, provides } = position;
    const known = new Map([...requires, ...provides]);
    const opened = subsets([...provides.keys()]).filter(
      // Every folder has a compiler in its path, so a compiler's own is in all that it opens.
      (some) => some.length > 0 && (!provides.has(COMPILER) || some.includes(COMPILER)),
    );
    // A compiler is loaded before any provider that was built with it, so it is never the last.
    const isOnlyCompiler = provides.size === 1 && provides.has(COMPILER);
    return subsets(isOnlyCompiler ? [] : this.missingLayers(position)).flatMap((needs) =>
      opened.map((some) => ({
        needs,
        parts: this.layers
          .filter((layer) => requires.has(layer) || some.includes(layer) || needs.includes(layer))
          .map((layer) => known.get(layer) ?? { layer }),
      })),
    );
  }

  #provides(node: ConcreteSpec, layer: string): boolean {
    const { catalog, providers } = this.sources;
    if (node.name === layer) return true;
    return (
      catalog.providersOf(layer).includes(node.name) && providers(node, new Spec({ name: layer }))
    );
  }

  #providerUsedBy(node: ConcreteSpec, layer: string): ConcreteSpec | undefined {
    const named = node.find(layer);
    if (named || node.specFormat >= 4) return named;
    // The edges of older specs do not say which virtual packages they stand for.
    return node.traverse({ types: LINK_OR_RUN }).find((below) => this.#provides(below, layer));
  }

  #compilerFolder(compiler: ConcreteSpec): string {
    let folder = this.#compilerFolders.get(compiler);
    if (folder) return folder;
    const { coreCompilers } = this.settings;
    const isCore =
      coreCompilers.length > 0
        ? coreCompilers.some((spec) => compiler.satisfies(spec))
        : isSystemCompiler(compiler);
    folder = isCore ? CORE : formatPath(compiler, "{name}/{version}");
    this.#compilerFolders.set(compiler, folder);
    return folder;
  }
}
