import type { RecipeMetadata, VariantValue } from "../../recipe/metadata.ts";
import type { Spec } from "../../spec/spec.ts";
import { targetSatisfies } from "../../spec/targets.ts";
import type { VariantConstraint } from "../../spec/variant.ts";
import { normalValue, rankedValues } from "./variant-values.ts";

/** What is the same for everything that a solve builds. */
export class BuildSite {
  readonly #verdicts = new Map<string, boolean | undefined>();

  constructor(
    readonly platform: string,
    private readonly targets: readonly string[],
  ) {}

  /** Whether all targets that may be built for satisfy a constraint, or none. Undefined if some do. */
  hasTarget(constraint: string): boolean | undefined {
    if (!this.#verdicts.has(constraint)) {
      const verdicts = new Set(this.targets.map((target) => targetSatisfies(target, constraint)));
      this.#verdicts.set(constraint, verdicts.size > 1 ? undefined : verdicts.has(true));
    }
    return this.#verdicts.get(constraint);
  }
}

/**
 * What holds of every build of one recipe: the site, and the variants that have only one value. Build
 * systems put a dozen conditions such as `build_system=autotools target=aarch64:` into each recipe.
 */
export class Certainties {
  readonly #values = new Map<string, VariantValue>();
  readonly #simplified = new Map<Spec, Spec | undefined>();

  constructor(
    { variants }: RecipeMetadata,
    private readonly site: BuildSite,
  ) {
    for (const variant of variants) {
      if (variant.values?.length !== 1 || variant.multi || variant.when !== "") continue;
      const [value, ...others] = rankedValues(variant);
      const isOnlyDefinition = variants.every(
        (one) => one === variant || one.name !== variant.name,
      );
      if (others.length === 0 && isOnlyDefinition) this.#values.set(variant.name, value);
    }
  }

  /** The condition without the parts that are sure to hold. Undefined if one is sure not to. */
  simplify(condition: Spec): Spec | undefined {
    const { variants, platform, target } = condition;
    if (variants.size === 0 && (platform ?? target) === undefined) return condition;
    if (!this.#simplified.has(condition)) this.#simplified.set(condition, this.#rest(condition));
    return this.#simplified.get(condition);
  }

  #rest(condition: Spec): Spec | undefined {
    const { platform, target } = condition;
    if (platform !== undefined && platform !== "*" && platform !== this.site.platform)
      return undefined;
    const hasTarget = target === undefined ? undefined : this.site.hasTarget(target);
    if (hasTarget === false) return undefined;
    let { variants } = condition;
    for (const variant of condition.variants.values()) {
      const holds = this.#holds(variant);
      if (holds === false) return undefined;
      if (holds) variants = new Map([...variants].filter(([name]) => name !== variant.name));
    }
    return platform === undefined && !hasTarget && variants === condition.variants
      ? condition
      : condition.with({ variants, platform: undefined, target: hasTarget ? undefined : target });
  }

  #holds({ name, values, propagate }: VariantConstraint): boolean | undefined {
    const value = this.#values.get(name);
    if (value === undefined || values.length !== 1 || propagate) return undefined;
    return normalValue(values[0]) === value;
  }
}
