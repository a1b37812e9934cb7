/* Values that only a function in the recipe can judge. Its verdicts are cached. */
import type { VariantDeclaration } from "../../recipe/metadata.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { RejectedValues, SolverInputs } from "../inputs/solver-inputs.ts";
import { rankedValues, valuesOn } from "../inputs/variant-values.ts";

async function judge(
  { catalog }: SolverInputs,
  node: ConcreteSpec,
  variant: VariantDeclaration,
): Promise<RejectedValues | undefined> {
  const { name } = node;
  const values = valuesOn(node, variant.name);
  for (const value of variant.values === null ? values : []) {
    if (rankedValues(variant).includes(value)) continue;
    if (!(await catalog.acceptsValue(name, variant.name, String(value))))
      return { name, variant, values: [value] };
  }
  const message =
    variant.hasValidator &&
    values.length > 0 &&
    (await catalog.validateValues(name, variant.name, values));
  return message ? { name, variant, values, message } : undefined;
}

/** What the recipes of nodes that are to be built refuse among their variants. */
export async function rejectedValues(
  inputs: SolverInputs,
  built: readonly ConcreteSpec[],
): Promise<RejectedValues[]> {
  const rejected: RejectedValues[] = [];
  // Most nodes of one root have been those of another.
  const accepted = inputs.specs.derived.table<true>("nodes with valid values");
  for (const node of built) {
    if (accepted.has(node)) continue;
    const count = rejected.length;
    const variants = inputs.catalog.metadata(node.name, node.namespace)?.variants ?? [];
    for (const variant of variants) {
      if (variant.values !== null && !variant.hasValidator) continue;
      const applying = variants.findLast(
        ({ name, when }) => name === variant.name && node.satisfies(inputs.specs.spec(when)),
      );
      const fault = variant === applying && (await judge(inputs, node, variant));
      if (fault) rejected.push(fault);
    }
    if (rejected.length === count) accepted.set(node, true);
  }
  return rejected;
}
