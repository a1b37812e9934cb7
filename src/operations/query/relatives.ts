import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import { possibleDependencies } from "../../repo/possible-relatives.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { hasAnyType, type DependencyType } from "../../spec/dependency-type.ts";
import { detectHost } from "../../spec/host.ts";
import type { Spec } from "../../spec/spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { recipeNameOf } from "./recipes.ts";
import { selectInstalled } from "./select-installed.ts";

/** Those of `nodes` that have an edge to `target`, or with `transitive` any path. */
export function dependentsAmong(
  nodes: readonly ConcreteSpec[],
  target: ConcreteSpec,
  transitive: boolean,
): ConcreteSpec[] {
  const found = new Set<string>();
  for (const { hash, edges } of traverseNodes(nodes, { order: "post" })) {
    if (edges.some(({ spec }) => spec.hash === target.hash || (transitive && found.has(spec.hash))))
      found.add(hash);
  }
  return nodes.filter(({ hash }) => found.has(hash));
}

export async function installedDependenciesOf(
  context: Context,
  spec: Spec,
  types: readonly DependencyType[],
  transitive: boolean,
): Promise<{ node: ConcreteSpec; relatives: ConcreteSpec[] }> {
  const node = await selectInstalled(context, spec);
  const below = transitive
    ? node.traverse({ types, root: false })
    : node.edges.filter((edge) => hasAnyType(edge, types)).map((edge) => edge.spec);
  const installed = [...new Set(below)].filter((each) => storeOf(context).isInstalled(each));
  return { node, relatives: installed };
}

export async function possibleDependencyNames(
  context: Context,
  spec: Spec,
  search: { types: readonly DependencyType[]; transitive: boolean; expandVirtuals: boolean },
): Promise<string[]> {
  const repos = await reposOf(context);
  const name = await recipeNameOf(context, spec);
  const roots = repos.has(name) ? [name] : repos.providersOf(name);
  const graph = possibleDependencies(repos, roots, {
    ...search,
    host: detectHost(),
  });
  const names = new Set([...roots, ...[...graph.values()].flat().map((edge) => edge.name)]);
  names.delete(name);
  return [...names].sort();
}
