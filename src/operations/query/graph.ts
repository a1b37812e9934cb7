import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { possibleGraph } from "../../graph/describe-graph.ts";
import type { PackageGraph } from "../../graph/package-graph.ts";
import { possibleDependencies } from "../../repo/possible-relatives.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import { detectHost } from "../../spec/host.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { compareNodes } from "../../spec/tree.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { concretizeArguments } from "../concretize/concretize.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { matchingNodes } from "../environment/matching.ts";
import { lockedEnvironmentOf } from "./locked-environment.ts";
import { recipeNameOf } from "./recipes.ts";
import { queryAnyInstalled } from "./select-installed.ts";

export async function findRoots(
  context: Context,
  words: readonly string[],
  installed: boolean,
): Promise<ConcreteSpec[]> {
  const specs = specsFromArguments(context, words);
  const environment = installed ? undefined : lockedEnvironmentOf(context);
  if (!installed && !environment) {
    if (specs.length > 0) return concretizeArguments(context, words, {});
    throw usageError(
      "SPEC is missing.",
      "Name a package, add --installed, or activate an environment.",
    );
  }
  if (environment && specs.length === 0) return environment.roots;
  const matches = environment
    ? await matchingNodes(context, specs, environment.nodes)
    : (await queryAnyInstalled(context, specs)).map(({ spec }) => spec);
  if (matches.length > 0) return matches.sort(compareNodes);
  const kind = environment ? `package of the environment ${environment.name}` : "installed package";
  throw new TspackError("NO_MATCH", `No ${kind} matches ${words.join(" ") || "the query"}.`, {
    hint: `\`tspack ${environment ? "-E " : ""}graph SPEC\` solves a spec and draws that.`,
  });
}

/** Leaves out those that the graph of another holds. */
export function outermost(roots: ConcreteSpec[], types: readonly DependencyType[]): ConcreteSpec[] {
  const below = new Set(traverseNodes(roots, { types, root: false }).map(({ hash }) => hash));
  return roots.filter(({ hash }) => !below.has(hash));
}

export async function staticGraph(
  context: Context,
  words: readonly string[],
  types: readonly DependencyType[],
  installed: boolean,
): Promise<PackageGraph> {
  const repos = await reposOf(context);
  const names = [];
  if (installed || words.length === 0)
    names.push(...(await findRoots(context, words, installed)).map(({ name }) => name));
  else
    for (const spec of specsFromArguments(context, words))
      names.push(await recipeNameOf(context, spec));
  const roots = [
    ...new Set(names.flatMap((name) => (repos.has(name) ? name : repos.providersOf(name)))),
  ];
  const search = { types, transitive: true, expandVirtuals: true, host: detectHost() };
  return possibleGraph(roots, possibleDependencies(repos, roots, search));
}
