/* `buildcache list` and `buildcache install`, which both search the indexes. */
import { binaryMirrors } from "../../config/mirrors.ts";
import { indexedBinariesOf } from "../../context/build-caches.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { detectHost } from "../../spec/host.ts";
import type { Spec } from "../../spec/spec.ts";
import { microarchitecture } from "../../spec/targets.ts";
import { compareNodes } from "../../spec/tree.ts";
import { TspackError } from "../../system/errors.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { matchingNodes } from "../environment/matching.ts";
import { ambiguity } from "../query/select-installed.ts";

export function forThisHost(nodes: readonly ConcreteSpec[]): ConcreteSpec[] {
  const host = detectHost();
  const targets = [host.target, ...(microarchitecture(host.target)?.ancestors ?? [])];
  return nodes.filter(
    ({ platform, os, target }) =>
      platform === host.platform && os === host.os && targets.includes(target),
  );
}

/** A name that no cached package has may be a virtual. A large cache's every spec would fill memory. */
async function namesFor(
  context: Context,
  name: string | undefined,
  cached: readonly string[],
): Promise<readonly string[]> {
  if (name === undefined || cached.length === 0) return cached;
  if (cached.includes(name)) return [name];
  const { reposOf } = await import("../../context/repos.ts");
  return (await reposOf(context)).providersOf(name);
}

export async function indexedMatches(
  context: Context,
  spec: Spec | undefined,
): Promise<ConcreteSpec[]> {
  const binaries = await indexedBinariesOf(context);
  const nodes = spec?.hash
    ? binaries.specsWithHash(spec.hash)
    : (await namesFor(context, spec?.name, binaries.names())).flatMap(binaries.specsNamed);
  return spec ? matchingNodes(context, [spec], nodes) : nodes;
}

export function whyNothing(context: Context): string {
  return binaryMirrors(configOf(context), "fetch").length === 0
    ? "No build cache is configured. `tspack mirror add NAME URL` adds one."
    : "Only indexed packages are found. `tspack buildcache update-index MIRROR` indexes them.";
}

/** The one package in the build caches that each spec names, or with `multiple` all that it does. */
export async function selectCached(
  context: Context,
  words: readonly string[],
  options: { readonly otherarch?: boolean; readonly multiple?: boolean },
): Promise<ConcreteSpec[]> {
  const roots: ConcreteSpec[] = [];
  for (const spec of specsFromArguments(context, words)) {
    const found = await indexedMatches(context, spec);
    const matches = (options.otherarch ? found : forThisHost(found)).sort(compareNodes);
    if (matches.length === 0) {
      throw new TspackError("NO_BINARY", `${spec} matches no package in the build caches.`, {
        hint:
          found.length > 0
            ? "--otherarch takes one made for another machine."
            : whyNothing(context),
      });
    }
    if (matches.length > 1 && !options.multiple)
      throw await ambiguity(spec, matches, "add --multiple");
    roots.push(...matches);
  }
  return roots;
}
