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
  /** For each variant that was idle at first, the literal that says that the node has it. */
  readonly #existence = new Map<VariantOutline, Literal>();
  #isEncoded = false;

  constructor(private readonly owner: EncodedPackage) {}

  /** Those that are not idle. */
  get all(): Iterable<Variant> {
    return this.#byName.values();
  }

  isIdle(name: string): boolean {
    return !this.#byName.has(name);
  }

  /** Also for a name that the recipe lacks, which an older installation may have. */
  named(name: string): Variant {
    return this.#byName.get(name) ?? this.#add(name);
  }

  settingsIn(model: Model): Setting[] {
    const settings: Setting[] = [];
    const { variants } = this.owner.outline;
    for (const outline of variants.values()) {
      const setting = this.#byName.get(outline.name)?.settingIn(model);
      const [{ defaults, declaration }] = outline.definitions;
      if (setting) settings.push(setting);
      else if (wasTrue(model, this.#existence.get(outline) ?? FALSE))
        settings.push({ name: outline.name, values: defaults, declaration });
    }
    for (const variant of this.#byName.values()) {
      const setting = variants.has(variant.name) ? undefined : variant.settingIn(model);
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
      if (!this.#mayBeIdle(outline)) this.named(outline.name);
      else if (outline.enabler === undefined) this.#noteExistence(outline);
    }
    // This goes on through those that join meanwhile.
    for (const variant of this.#byName.values()) this.#prepare(variant);
    this.#isEncoded = true;
    for (const variant of [...this.#byName.values()]) variant.encode();
  }

  #add(name: string): Variant {
    const { owner } = this;
    const variant = new Variant(owner, owner.outline.variants.get(name) ?? emptyVariant(name));
    this.#byName.set(name, variant);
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
    const { declaration, when } = outline.definitions[0];
    this.#existence.set(outline, declaration.when === "" ? TRUE : this.owner.node.matches(when));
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
