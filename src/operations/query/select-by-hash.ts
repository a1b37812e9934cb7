import { indexedBinariesOf } from "../../context/build-caches.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { ambiguity, selectInstalled } from "./select-installed.ts";

/** The installed package that a hash stands for, in any environment, or else the one in a cache. */
export async function selectByHash(context: Context, spec: Spec): Promise<ConcreteSpec> {
  let matches = storeOf(context)
    .query(spec)
    .map((record) => record.spec);
  if (matches.length === 0) {
    const binaries = await indexedBinariesOf(context);
    matches = binaries.specsWithHash(spec.hash ?? "").filter((node) => node.satisfies(spec));
  }
  if (matches.length > 1) throw await ambiguity(spec, matches);
  return matches[0] ?? selectInstalled(context, spec);
}
