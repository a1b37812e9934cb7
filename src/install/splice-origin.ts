import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { Spec } from "../spec/spec.ts";
import type { StoreReader } from "../store/store-reader.ts";

/** What a spliced node is copied from: its build spec or, if only that is installed, another splice of it. */
export function spliceOrigin(node: ConcreteSpec, store: StoreReader): ConcreteSpec | undefined {
  const { buildSpec, name, hash } = node;
  if (!buildSpec || store.isInstalled(buildSpec)) return buildSpec;
  const sibling = store
    .query(new Spec({ name }))
    .find(({ spec }) => spec.hash !== hash && spec.buildSpec?.hash === buildSpec.hash);
  return sibling?.spec ?? buildSpec;
}
