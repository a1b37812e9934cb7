import type { RecipeMetadata } from "../recipe/metadata.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatPath, formatSpec } from "../spec/format.ts";
import type { Spec } from "../spec/spec.ts";
import { microarchitecture } from "../spec/targets.ts";
import { citing, TspackError } from "../system/errors.ts";
import { CORE, Hierarchy, NO_POSITION, type Position } from "./hierarchy.ts";
import { mergeRules, type MergedRules } from "./rules.ts";
import type { Conditional, ModuleSettings } from "./settings.ts";
import type { ModuleSources } from "./sources.ts";

/** Nobody types a hidden module's name, so it can always have a hash to keep it from clashing. */
const HIDDEN_HASH_LENGTH = 7;
const RESERVED_NAMES = /(^|\/)(\.\.?|default|\.modulerc.*|\.version|module-index\.yaml)?(\/|$)/;

/** The module that the settings give one installation. */
export interface Module {
  readonly node: ConcreteSpec;
  /** What `module load` takes. */
  readonly name: string;
  readonly path: string;
  readonly isHidden: boolean;
  readonly isDefault: boolean;
  readonly position: Position;
  readonly rules: MergedRules;
}

/** Names modules and places them in the tree. It reads nothing of the tree itself. */
export class ModuleLayout {
  readonly hierarchy: Hierarchy | undefined;
  readonly #modules = new Map<string, Module | undefined>();

  constructor(
    readonly settings: ModuleSettings,
    readonly sources: ModuleSources,
  ) {
    this.hierarchy = settings.hierarchy && new Hierarchy(settings.hierarchy, sources);
  }

  /** Undefined for a package that is excluded. */
  moduleOf(node: ConcreteSpec): Module | undefined {
    if (!this.#modules.has(node.hash)) this.#modules.set(node.hash, this.#describe(node));
    return this.#modules.get(node.hash);
  }

  projectionOf(node: ConcreteSpec): Conditional<string> {
    const { projections } = this.settings;
    return projections.find(({ when }) => when && this.#matches(node, when)) ?? projections.at(-1)!;
  }

  /** The top of the tree for the architecture of `node`. */
  baseOf({ platform, os, target }: ConcreteSpec): string {
    const { root, archFolder } = this.settings;
    if (!archFolder) return root;
    const processor = this.hierarchy ? (microarchitecture(target)?.family ?? target) : target;
    return `${root}/${platform}-${os}-${processor}`;
  }

  format(node: ConcreteSpec, format: string): string {
    const { store, instanceRoot } = this.sources;
    const prefixOf = (other: ConcreteSpec): string => store.prefixOf(other);
    return formatSpec(node, format, { prefixOf, instanceRoot, installRoot: store.root });
  }

  /** A package is of use without its recipe, which gives its module only a description. */
  recipeOf({ name, namespace }: ConcreteSpec): RecipeMetadata | undefined {
    const { catalog, warn } = this.sources;
    try {
      return catalog.metadata(name, namespace) ?? catalog.metadata(name);
    } catch (error) {
      if (!(error instanceof TspackError)) throw error;
      warn(`The module of ${name} has no description. ${error.message}`);
      return undefined;
    }
  }

  #matches(node: ConcreteSpec, spec: Spec): boolean {
    return node.satisfies(spec, this.sources.providers);
  }

  #describe(node: ConcreteSpec): Module | undefined {
    const { settings } = this;
    const matches = (spec: Spec): boolean => this.#matches(node, spec);
    const isImplicit =
      (settings.excludeImplicits || settings.hideImplicits) &&
      !this.sources.store.recordOf(node.hash)?.explicit;
    const isUnwanted = (isImplicit && settings.excludeImplicits) || settings.exclude.some(matches);
    if (isUnwanted && !settings.include.some(matches)) return undefined;
    const position = this.hierarchy?.positionOf(node) ?? NO_POSITION;
    // Users must be able to see a module to reach the folders that it unlocks.
    const unlocks = [...position.provides.values()].some((folder) => folder !== CORE);
    const isHidden = isImplicit && settings.hideImplicits && !unlocks;
    const rules = mergeRules(settings.rules, matches);
    const name = this.#nameOf(node, rules, isHidden ? HIDDEN_HASH_LENGTH : settings.hashLength);
    const folder = [this.baseOf(node), ...position.requires.values()].join("/");
    const path = `${folder}/${name}${settings.system.extension}`;
    const isDefault = settings.defaults.some(matches);
    return { node, name, path, isHidden, isDefault, position, rules };
  }

  #nameOf(node: ConcreteSpec, rules: MergedRules, hashLength: number): string {
    const { value: projection, source } = this.projectionOf(node);
    const suffixes = [...rules.suffixes.values()]
      .filter(({ when }) => !when || this.#matches(node, when) || this.#contains(node, when))
      .map((suffix) => citing(suffix.source, () => this.format(node, suffix.value)));
    const stem = citing(source, () => formatPath(node, projection));
    const hash = node.hash.slice(0, hashLength);
    const name = [stem, ...new Set(suffixes), hash].filter(Boolean).join("-");
    if (!RESERVED_NAMES.test(name)) return name;
    throw new TspackError(
      "BAD_MODULE_NAME",
      `The module of ${node.name} would be called "${name}", which a module cannot be.`,
      {
        source: source ?? [...rules.suffixes.values()].at(0)?.source,
        hint: "Use a projection and suffixes that give a name such as {name}/{version}.",
      },
    );
  }

  /** A suffix is also for what needs the package that it names, with or without `^`. */
  #contains(node: ConcreteSpec, spec: Spec): boolean {
    const found = spec.name === undefined ? undefined : node.find(spec.name);
    return found !== undefined && this.#matches(found, spec);
  }
}
