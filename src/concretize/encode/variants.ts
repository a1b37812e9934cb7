import type { VariantValue } from "../../recipe/metadata.ts";
import { FALSE, TRUE, wasTrue, type Literal, type Model } from "../../sat/literal.ts";
import type { VariantConstraint } from "../../spec/variant.ts";
import { emptyVariant, type VariantOutline } from "../inputs/outline.ts";
import { AUTOMATIC_VARIANTS, normalValue } from "../inputs/variant-values.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { Variant, type Setting } from "./variant.ts";

/**
 * All of a node's variants, by name. Most are never asked about by any rule that is encoded. Such an
 * idle variant has no literals, and simply has its defaults wherever it exists.
 */
export class Variants {
  readonly #byName = new Map<string, Variant>();
  /** The same for the recipe's own, by their index: most rules ask after one. */
  readonly #byIndex: (Variant | undefined)[];
  /** For each variant that was idle at first, the literal that says that the node has it. */
  readonly #existence = new Map<VariantOutline, Literal>();
  #isEncoded = false;

  constructor(private readonly owner: EncodedPackage) {
    this.#byIndex = new Array<undefined>(owner.outline.variants.size);
  }

  /** Those that are not idle. */
  get all(): Iterable<Variant> {
    return this.#byName.values();
  }

  isIdle({ index }: VariantOutline): boolean {
    return this.#byIndex[index] === undefined;
  }

  of(outline: VariantOutline): Variant {
    return this.#byIndex[outline.index] ?? this.#add(outline);
  }

  /** Also for a name that the recipe lacks, which an older installation may have. */
  named(name: string): Variant {
    return (
      this.#byName.get(name) ??
      this.#add(this.owner.outline.variants.get(name) ?? emptyVariant(name))
    );
  }

  settingsIn(model: Model): Setting[] {
    const settings: Setting[] = [];
    for (const outline of this.owner.outline.variants.values()) {
      const setting = this.#byIndex[outline.index]?.settingIn(model);
      const { defaults, declaration } = outline.definitions[0];
      if (setting) settings.push(setting);
      else if (wasTrue(model, this.#existence.get(outline) ?? FALSE))
        settings.push({ name: outline.name, values: defaults, declaration });
    }
    for (const variant of this.#byName.values()) {
      const setting = variant.outline.index < 0 ? variant.settingIn(model) : undefined;
      if (setting) settings.push(setting);
    }
    return settings;
  }

  hasValue(name: string, value: VariantValue): Literal {
    return this.named(name).has(normalValue(value));
  }

  matches({ name, values, exact, propagate }: VariantConstraint): Literal {
    const { logic } = this.owner.problem;
    if (name === "patches") return this.#matchesPatches(values);
    const variant = this.named(name);
    if (propagate && variant.outline.definitions.length === 0) return TRUE;
    if (values.length === 0) return variant.exists;
    if (values.length === 1 && !exact) return variant.has(normalValue(values[0]));
    const wanted = values.map(normalValue);
    return logic.all([
      ...wanted.map((value) => variant.has(value)),
      exact ? variant.hasOnly(wanted) : TRUE,
    ]);
  }

  encode(): void {
    for (const outline of this.owner.outline.variants.values()) {
      if (!this.#mayBeIdle(outline)) this.of(outline);
      else if (outline.enabler === undefined) this.#noteExistence(outline);
    }
    // This goes on through those that join meanwhile.
    for (const variant of this.#byName.values()) this.#prepare(variant);
    this.#isEncoded = true;
    for (const variant of [...this.#byName.values()]) variant.encode();
  }

  #add(outline: VariantOutline): Variant {
    const variant = new Variant(this.owner, outline);
    this.#byName.set(outline.name, variant);
    if (outline.index >= 0) this.#byIndex[outline.index] = variant;
    if (this.#isEncoded) {
      this.#prepare(variant);
      variant.encode();
    }
    return variant;
  }

  #prepare(variant: Variant): void {
    variant.nameValuesInConditions();
    for (const outline of variant.outline.enabled)
      if (this.#mayBeIdle(outline)) this.#noteExistence(outline);
  }

  #noteExistence(outline: VariantOutline): void {
    this.#existence.set(outline, this.owner.node.matches(outline.definitions[0].whenBuilt));
  }

  #mayBeIdle({ name, definitions }: VariantOutline): boolean {
    const { node, problem, info } = this.owner;
    return (
      node.reused === FALSE &&
      !problem.isExplaining &&
      definitions.length === 1 &&
      !definitions[0].declaration.conditionalValues &&
      !AUTOMATIC_VARIANTS.includes(name) &&
      !info.policy.preferredVariants?.variants.has(name) &&
      problem.inventory.requestedVariants(node.name, name).length === 0
    );
  }

  /** Patches follow from the solved graph, so only an existing spec can be asked for them. */
  #matchesPatches(prefixes: readonly VariantValue[]): Literal {
    const { node, problem, reuse } = this.owner;
    const existing = reuse.where(({ patches }) =>
      prefixes.every((prefix) => patches.some((patch) => patch.startsWith(String(prefix)))),
    );
    return problem.logic.or(node.built, existing);
  }
}
