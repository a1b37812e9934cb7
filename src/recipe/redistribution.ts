import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { RecipeMetadata } from "./metadata.ts";

/** Whether a package's licence lets its sources or binaries go into a public mirror. */
export function mayRedistribute(
  metadata: RecipeMetadata | undefined,
  node: ConcreteSpec,
  what: "source" | "binary",
): boolean {
  return !metadata?.redistribution?.some((rule) => !rule[what] && node.satisfies(rule.when));
}
