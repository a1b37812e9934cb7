import type { Spec } from "../spec/spec.ts";
import { TspackError } from "../system/errors.ts";
import { isFullCommit } from "../system/git.ts";
import { diagnose, edgeVirtualFault } from "./explain/diagnose.ts";
import type { Inventory } from "./inputs/inventory.ts";
import { normalValue, rankedValues } from "./inputs/variant-values.ts";

/** Values that only a function in the recipe can judge, and the form of a commit. */
async function checkOpenValues(inventory: Inventory, { name = "", variants }: Spec): Promise<void> {
  const definitions = inventory.usablePackage(name)?.recipe.variants ?? [];
  for (const { name: variant, values } of variants.values()) {
    const own = definitions.filter((definition) => definition.name === variant);
    for (const value of values) {
      const isValid =
        variant === "commit"
          ? isFullCommit(String(value))
          : own.every((definition) => definition.values !== null) ||
            own.some((definition) => rankedValues(definition).includes(normalValue(value))) ||
            (await inventory.inputs.catalog.acceptsValue(name, variant, String(value)));
      if (isValid) continue;
      throw new TspackError(
        "INVALID_VARIANT_VALUE",
        `The variant "${variant}" of ${name} cannot be "${value}".`,
        {
          hint:
            variant === "commit"
              ? "Give all 40 hexadecimal digits of the commit."
              : `\`tspack info ${name}\` describes it.`,
        },
      );
    }
  }
}

/** Refuses misspellings and the like at once, with better advice than a failed solve could give. */
export async function checkRequest(inventory: Inventory, spec: Spec): Promise<void> {
  if (spec.name === undefined) {
    throw new TspackError("ANONYMOUS_SPEC", `"${spec}" names no package.`, {
      hint: "Start each spec with a package's name, as in zlib@1.3.",
    });
  }
  // An existing spec is what it is, whatever its recipe says today.
  const fault =
    (spec.hash === undefined ? diagnose(inventory, spec) : undefined) ??
    edgeVirtualFault(inventory, spec);
  if (fault) throw fault;
  await checkOpenValues(inventory, spec);
  for (const edge of spec.edges) if (!edge.when) await checkRequest(inventory, edge.spec);
}
