import type { Context } from "../../context/context.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { storeOf } from "../../context/store.ts";
import { isRunTimeEdge } from "../../recipe/environment-traversal.ts";
import type { Variables } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { loadPackages } from "../../store/load-packages.ts";
import { isVanished, vanishedError } from "../../store/vanished-prefix.ts";
import { selectInstalled, type Selection } from "../query/select-installed.ts";

export interface LoadOptions extends Selection {
  readonly only?: "package" | "dependencies";
}

/** Each brings its own when it is loaded. */
function dependenciesOf(roots: readonly ConcreteSpec[]): ConcreteSpec[] {
  const edges = roots.flatMap((root) => root.edges.filter(isRunTimeEdge));
  return [...new Set(edges.map(({ spec }) => spec))];
}

function requirePrefixes(context: Context, roots: Iterable<ConcreteSpec>): void {
  for (const root of roots) {
    const prefix = storeOf(context).prefixOf(root);
    if (!root.external && isVanished(prefix)) throw vanishedError(root, prefix);
  }
}

/** The context's variables, with the installed match of each spec loaded. */
export async function load(
  context: Context,
  specs: readonly Spec[],
  { only, ...selection }: LoadOptions = {},
): Promise<Variables> {
  const roots = new Set<ConcreteSpec>();
  for (const spec of specs) roots.add(await selectInstalled(context, spec, selection));
  const nodes = only === "dependencies" ? dependenciesOf([...roots]) : [...roots];
  requirePrefixes(context, roots);
  return loadPackages(context.variables, nodes, runEnvironmentSourcesOf(context), {
    dependencies: only !== "package",
  });
}
