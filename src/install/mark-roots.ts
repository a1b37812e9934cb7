import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Store } from "../store/store.ts";
import { isExplicit, type PlanOptions } from "./install-plan.ts";

/** Records as asked for by name those roots that are installed already. */
export async function markRootsExplicit(
  roots: readonly ConcreteSpec[],
  store: Store,
  options: PlanOptions,
): Promise<void> {
  for (const root of options.only === "dependencies" ? [] : roots) {
    if (isExplicit(root, options) && store.isInstalled(root)) await store.markExplicit(root);
  }
}
