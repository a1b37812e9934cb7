import { belongsInCaches } from "../../build/install-wrapper.ts";
import { admits } from "../../buildcache/mirror-filter.ts";
import type { Mirror } from "../../config/mirrors.ts";
import { filterProviders } from "../../context/build-caches.ts";
import type { Context } from "../../context/context.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { pushOne } from "../share/push-one.ts";

/** Pushes a package that has just been built, under its builder's lock. A failure only warns. */
export async function autopush(
  context: Context,
  mirror: Mirror,
  node: ConcreteSpec,
  signal: AbortSignal,
): Promise<void> {
  if (!belongsInCaches(node) || !admits(mirror, node, await filterProviders(context, [mirror])))
    return;
  await pushOne(context, mirror, node, { signal, isLocked: true }).catch((error: unknown) => {
    const hint = (error instanceof TspackError && error.hint) || "";
    context.reporter.warn(
      `Cannot push ${node.name} to ${mirror.name}. ${messageOf(error)} ${hint}`.trimEnd(),
    );
  });
}
