/* Which dependency a replacement is for. */
import type { ConcreteSpec, Providers } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import { loadedBy, virtualsBelow } from "../../spec/splice.ts";
import { TspackError, type SourceLocation } from "../../system/errors.ts";

/** The dependencies of `root` that are the same package, or used only as virtuals that it provides. */
export function replaceableBy(
  root: ConcreteSpec,
  replacement: ConcreteSpec,
  providers: Providers,
): ConcreteSpec[] {
  const virtualsOf = virtualsBelow(root);
  const provides = (name: string): boolean => providers(replacement, new Spec({ name }));
  return loadedBy(root).filter((node) => {
    if (node === root) return false;
    const virtuals = virtualsOf(node);
    return node.name === replacement.name || (virtuals.length > 0 && virtuals.every(provides));
  });
}

export function requireStandIn(
  root: ConcreteSpec,
  original: ConcreteSpec,
  replacement: ConcreteSpec,
  providers: Providers,
  source?: SourceLocation,
): void {
  if (original === root || replaceableBy(root, replacement, providers).includes(original)) return;
  const virtuals = virtualsBelow(root)(original).join(" and ");
  const reason = virtuals ? `it does not provide ${virtuals}` : "it is another package";
  const message = `${replacement.name} cannot replace ${original.name} in ${root.name}: ${reason}.`;
  throw new TspackError("INVALID_SPLICE", message, { source });
}
