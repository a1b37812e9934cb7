import type { Spec } from "../spec/spec.ts";
import { TspackError } from "../system/errors.ts";
import { isFullCommit } from "../system/git.ts";
import { didYouMean } from "../system/suggest.ts";
import { diagnose } from "./explain/diagnose.ts";
import { listOf } from "./explain/wording.ts";
import type { Inventory } from "./inputs/inventory.ts";
import { normalValue, rankedValues } from "./inputs/variant-values.ts";

function checkEdgeVirtuals({ setting: { catalog } }: Inventory, { edges }: Spec): void {
  for (const { spec, virtuals } of edges) {
    for (const virtual of virtuals) {
      const providers = catalog.providersOf(virtual);
      if (providers.length === 0) {
        throw new TspackError("UNKNOWN_VIRTUAL", `No package provides "${virtual}".`, {
          hint: didYouMean(virtual, catalog.virtualNames()),
        });
      }
      if (providers.includes(spec.name ?? "") || !catalog.has(spec.name ?? "")) continue;
      throw new TspackError("NOT_A_PROVIDER", `${spec.name} does not provide ${virtual}.`, {
        hint: `Use ${listOf(providers, "or", 12)}.`,
      });
    }
  }
}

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
            (await inventory.setting.catalog.acceptsValue(name, variant, String(value)));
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

async function checkSpec(inventory: Inventory, spec: Spec): Promise<void> {
  if (spec.name === undefined) {
    throw new TspackError("ANONYMOUS_SPEC", `"${spec}" names no package.`, {
      hint: "Start each spec with a package's name, as in zlib@1.3.",
    });
  }
  // An existing spec is what it is, whatever its recipe says today.
  const fault = spec.hash === undefined ? diagnose(inventory, spec) : undefined;
  if (fault) throw fault;
  checkEdgeVirtuals(inventory, spec);
  await checkOpenValues(inventory, spec);
  for (const edge of spec.edges) if (!edge.when) await checkSpec(inventory, edge.spec);
}

/** Refuses misspellings and the like at once, with better advice than a failed solve could give. */
export async function checkRequest(inventory: Inventory): Promise<void> {
  for (const root of inventory.request.roots) await checkSpec(inventory, root);
}
