import { Contradiction, mergeSpecs } from "../../spec/merge-specs.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";

interface Checked {
  readonly name: string | undefined;
  readonly text: string;
  readonly hasIndirectEdges: boolean;
}

/** Checks specs and spells them canonically. Recipes repeat the same few, so each is parsed once. */
export class SpecTexts {
  readonly #specs = new Map<string, Checked>();
  readonly #conjunctions = new Map<string, string | undefined>();

  check(written: string): Checked {
    let checked = this.#specs.get(written);
    if (!checked) {
      const spec = parseSpec(written);
      const hasIndirectEdges = spec.edges.some((edge) => !edge.direct);
      checked = { name: spec.name, text: spec.toQualifiedString(), hasIndirectEdges };
      this.#specs.set(written, checked);
    }
    return checked;
  }

  /** One spec for all the conditions; undefined when they cannot hold together. */
  conjunction(conditions: readonly string[]): string | undefined {
    if (conditions.length < 2) return conditions.length === 0 ? "" : this.check(conditions[0]).text;
    const key = conditions.join("\n");
    if (!this.#conjunctions.has(key)) {
      const merged = conditions
        .map((text): Spec | Contradiction => parseSpec(text))
        .reduce((a, b) => (a instanceof Contradiction ? a : mergeSpecs(a, b as Spec)));
      this.#conjunctions.set(key, merged instanceof Contradiction ? undefined : merged.toString());
    }
    return this.#conjunctions.get(key);
  }
}
