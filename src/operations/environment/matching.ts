import type { Context } from "../../context/context.ts";
import { requireEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec, Providers } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";

/** Opens the recipes only if a spec has a name that no node has, and that may be a virtual. */
export async function providersFor(
  context: Context,
  specs: readonly Spec[],
  nodes: readonly ConcreteSpec[],
): Promise<Providers | undefined> {
  const namesIn = ({ name, edges }: Spec): (string | undefined)[] => [
    name,
    ...edges.flatMap(({ spec }) => namesIn(spec)),
  ];
  const names = specs.flatMap(namesIn).filter((name) => name !== undefined);
  if (names.every((name) => nodes.some((node) => node.name === name))) return undefined;
  const { reposOf } = await import("../../context/repos.ts");
  const { providersFrom } = await import("../../repo/provides.ts");
  return providersFrom(await reposOf(context));
}

/** Those of `nodes` that satisfy any of `specs`. */
export async function matchingNodes(
  context: Context,
  specs: readonly Spec[],
  nodes: readonly ConcreteSpec[],
): Promise<ConcreteSpec[]> {
  const providers = await providersFor(context, specs, nodes);
  return nodes.filter((node) => specs.some((spec) => node.satisfies(spec, providers)));
}

/** The locked packages that match, and that are not installed yet. */
export async function uninstalledMatches(
  context: Context,
  specs: readonly Spec[],
): Promise<ConcreteSpec[]> {
  const { nodes } = requireEnvironment(context, "find");
  const matches = specs.length > 0 ? await matchingNodes(context, specs, nodes) : nodes;
  return matches.filter((node) => !storeOf(context).isInstalled(node));
}
