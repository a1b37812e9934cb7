import { parseSpec } from "../../spec/parse.ts";
import type { Spec, SpecEdge } from "../../spec/spec.ts";
import { SharedWork } from "./shared-work.ts";

const isPlain = (edge: SpecEdge): boolean =>
  edge.direct && edge.types.length + edge.virtuals.length === 0;

/** In a recipe's condition a bare `%x`, wherever it stands, asks only whether the package sees x. */
function asCondition(spec: Spec): Spec {
  if (spec.edges.length === 0) return spec;
  const edges = spec.edges.flatMap((edge): SpecEdge[] => {
    const nested = edge.spec.edges.filter(isPlain);
    const inner =
      nested.length === 0
        ? edge.spec
        : edge.spec.with({ edges: edge.spec.edges.filter((one) => !isPlain(one)) });
    return [{ ...edge, spec: inner }, ...nested].map((one) =>
      isPlain(one) ? { ...one, direct: false } : one,
    );
  });
  return spec.with({ edges });
}

/** Parses each text once. Build systems put the same conditions into thousands of recipes. */
export class SpecCache {
  /** What follows from recipes alone, and so holds under any config. */
  readonly derived = new SharedWork();
  readonly #specs = new Map<string, Spec>();
  readonly #conditions = new Map<string, Spec>();
  readonly #names = new Map<string, string>();

  spec(text: string): Spec {
    let spec = this.#specs.get(text);
    if (spec === undefined) this.#specs.set(text, (spec = parseSpec(text)));
    return spec;
  }

  condition(text: string): Spec {
    let spec = this.#conditions.get(text);
    if (spec === undefined) this.#conditions.set(text, (spec = asCondition(parseSpec(text))));
    return spec;
  }

  /** The package that a dependency names, mostly without parsing it. */
  nameIn(text: string): string {
    let name = this.#names.get(text);
    if (name === undefined) {
      name = /^[\w-]+(?=$|[@+~ %])/.exec(text)?.[0] ?? this.spec(text).name ?? "";
      // Names are the keys of most maps, which find the very same string faster than an equal one.
      name = this.#names.get(name) ?? name;
      this.#names.set(name, name).set(text, name);
    }
    return name;
  }
}
