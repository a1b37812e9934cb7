import type { VariantValue } from "../../recipe/metadata.ts";
import { TRUE, type Literal } from "../../sat/literal.ts";
import type { VariantConstraint } from "../../spec/variant.ts";
import { emptyVariant } from "../inputs/outline.ts";
import { normalValue } from "../inputs/variant-values.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { Variant } from "./variant.ts";

/** All of a node's variants, by name. */
export class Variants {
  readonly #byName = new Map<string, Variant>();
  #isEncoded = false;

  constructor(private readonly owner: EncodedPackage) {
    for (const outline of owner.outline.variants.values())
      this.#byName.set(outline.name, new Variant(owner, outline));
  }

  get all(): Iterable<Variant> {
    return this.#byName.values();
  }

  /** Also for a name that the recipe lacks, which an older installation may have. */
  named(name: string): Variant {
    let variant = this.#byName.get(name);
    if (variant === undefined) {
      this.#byName.set(name, (variant = new Variant(this.owner, emptyVariant(name))));
      if (this.#isEncoded) variant.encode();
    }
    return variant;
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
    const variants = [...this.#byName.values()];
    this.#isEncoded = true;
    for (const variant of variants) variant.nameValuesInConditions();
    for (const variant of variants) variant.encode();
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
