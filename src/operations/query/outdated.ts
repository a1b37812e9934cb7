import { listOf } from "../../concretize/explain/wording.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import { allRootsOf } from "../../environment/lockfile.ts";
import { MANIFEST_NAME } from "../../environment/location.ts";
import { checkOutdated, type OutdatedPackage } from "../../repo/outdated.ts";
import { warnOfBrokenRecipes } from "../../repo/warn-of-broken-recipes.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import { compareNodes } from "../../spec/tree.ts";
import { TspackError } from "../../system/errors.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { matchingNodes } from "../environment/matching.ts";
import { lockedEnvironmentOf } from "./locked-environment.ts";

export async function selectNodes(
  context: Context,
  words: readonly string[],
  all: readonly ConcreteSpec[],
): Promise<ConcreteSpec[]> {
  const specs = specsFromArguments(context, words);
  if (specs.length === 0) return [...all];
  const nodes = await matchingNodes(context, specs, all);
  if (nodes.length > 0) return nodes;
  throw new TspackError("NOT_INSTALLED", `No package matches the query: ${words.join(" ")}`);
}

/** Of the active environment's lockfile, or else of the store. */
export async function findOutdated(
  context: Context,
  words: readonly string[],
  options: { readonly explicit?: boolean },
): Promise<{ outdated: OutdatedPackage[]; checked: ConcreteSpec[] }> {
  const { reporter } = context;
  const environment = lockedEnvironmentOf(context);
  const records = environment ? [] : storeOf(context).records();
  const all = environment?.nodes ?? records.map(({ spec }) => spec);
  const explicit = environment?.roots ?? records.filter((record) => record.explicit);
  const asked = new Set(explicit.map(({ hash }) => hash));
  const nodes = (await selectNodes(context, words, all)).filter(
    ({ hash, external }) => !external && (!options.explicit || asked.has(hash)),
  );

  const repos = await reposOf(context);
  const broken = repos.brokenRecipes();
  warnOfBrokenRecipes(
    nodes.flatMap(({ name }) => broken.get(name) ?? []),
    reporter.warn,
  );
  const unknown = new Set(nodes.map(({ name }) => name).filter((name) => !repos.has(name)));
  if (unknown.size > 0) {
    const names = listOf([...unknown].sort(), "and", 8);
    const warning = `Not checked, for lack of a recipe: ${names}.`;
    reporter.warn([warning, repos.unknownPackageHint ?? []].flat().join("\n"));
  }
  const isReadable = ({ name }: ConcreteSpec): boolean => !broken.has(name) && !unknown.has(name);
  const requests = (environment ? allRootsOf(environment.lockfile) : []).map(
    ({ request, node }) => ({ by: MANIFEST_NAME, spec: parseSpec(request), node }),
  );
  const limits = { dependents: all.filter(isReadable), requests };
  const checked = nodes.filter(isReadable).sort(compareNodes);
  const outdated = checked.flatMap((node) => checkOutdated(repos, node, limits) ?? []);
  return { outdated, checked };
}
