import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { Store } from "../../src/store/store.ts";
import { installNodes, type FakeHooks } from "./installed.ts";
import type { Sandbox } from "./sandbox.ts";

/** Fills a sandbox's default store, and returns that store. */
export async function stock(
  sandbox: Sandbox,
  roots: ConcreteSpec[],
  hooks?: FakeHooks,
): Promise<Store> {
  const store = new Store({ root: `${sandbox.instance}/opt/spack` });
  await installNodes(store, roots, hooks);
  return store;
}
