import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import { planInstall } from "../../install/install-plan.ts";
import { checkSplices, type CheckedSwap } from "../../install/splice-check.ts";
import { providersFrom } from "../../repo/provides.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { splice } from "../../spec/splice.ts";
import { TspackError } from "../../system/errors.ts";
import { onlySpec } from "../concretize/parse-request.ts";
import { replaceableBy } from "../concretize/stand-ins.ts";
import { selectInstalled, type Selection } from "../query/select-installed.ts";

async function oneInstalled(
  context: Context,
  words: readonly string[],
  selection?: Selection,
): Promise<ConcreteSpec> {
  const spec = onlySpec(context, words, "splice hdf5 --with zlib@1.3");
  return selectInstalled(context, spec, selection);
}

async function splicedGraph(
  context: Context,
  root: ConcreteSpec,
  replacement: ConcreteSpec,
  transitive: boolean,
): Promise<ConcreteSpec> {
  const originals = replaceableBy(root, replacement, providersFrom(await reposOf(context)));
  if (originals.length === 0) {
    const message = `${root.name} links to and runs nothing that ${replacement.name} can replace.`;
    throw new TspackError("INVALID_SPLICE", message, {
      hint: "It must be one of those dependencies, or provide every virtual that one is used for.",
    });
  }
  return originals.reduce(
    (graph, original) => splice(graph, { original, replacement, transitive }),
    root,
  );
}

/** The packages to rewire. It refuses a splice that would take a build. */
function nodesToRewire(context: Context, spliced: ConcreteSpec): ConcreteSpec[] {
  const nodes = planInstall([spliced], storeOf(context)).tasks.map(({ node }) => node);
  const missing = nodes.findLast(({ buildSpec, external }) => !buildSpec && !external);
  if (!missing) return nodes.filter(({ buildSpec }) => buildSpec);
  throw new TspackError("NOT_INSTALLED", `This splice needs ${labelOf(missing)}, which is gone.`, {
    hint: "A splice compiles nothing. Install that package first.",
  });
}

/** The graph that a splice would give, the packages to rewire for it, and what the ABI check says. */
export async function planSplice(
  context: Context,
  words: readonly string[],
  substitute: string,
  transitive: boolean,
): Promise<{
  root: ConcreteSpec;
  spliced: ConcreteSpec;
  nodes: ConcreteSpec[];
  checks: CheckedSwap[];
}> {
  const root = await oneInstalled(context, words);
  // An environment holds one build of a library, so the other is sought in the whole store.
  const hashes = storeOf(context)
    .records()
    .map(({ hash }) => hash);
  const replacement = await oneInstalled(context, [substitute], { hashes });
  const spliced = await splicedGraph(context, root, replacement, transitive);
  if (spliced.hash === root.hash)
    throw new TspackError("INVALID_SPLICE", `${root.name} already uses ${labelOf(replacement)}.`);
  const nodes = nodesToRewire(context, spliced);
  const checks = await checkSplices(nodes, storeOf(context), context.variables);
  return { root, spliced, nodes, checks };
}
