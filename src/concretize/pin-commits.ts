/* Gives the nodes that are built from a branch or tag the commit at which that stands now. */
import type { RecipeCatalog } from "../recipe/catalog.ts";
import { recipeIfReadable } from "../repo/recipe-if-readable.ts";
import { ConcreteSpec } from "../spec/concrete-spec.ts";
import { rewriteGraph } from "../spec/rewrite-graph.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import type { GitRevision } from "../system/git.ts";
import { withPackageHash } from "./answer/package-hash.ts";
import { declaredPatches, type PatchingCatalog } from "./changed-recipes.ts";
import type { SolverInputs } from "./inputs/solver-inputs.ts";
import { declarationOf } from "./inputs/version-table.ts";

const LOOKUPS_AT_ONCE = 8;

/** Undefined when there is no telling, and the node must stay without a commit. */
export type FindCommit = (node: ConcreteSpec, ref: GitRevision) => Promise<string | undefined>;

/** The branch or tag of a node that has no commit yet. A developer's own sources need none. */
function movingRefOf(node: ConcreteSpec, catalog: RecipeCatalog): GitRevision | undefined {
  const { version, variants } = node;
  if (node.external || node.buildSpec || variants.has("commit") || variants.has("dev_path"))
    return undefined;
  const recipe = recipeIfReadable(catalog, node);
  const declared = recipe && declarationOf(recipe, version);
  const url = declared?.git ?? recipe?.git;
  if (url === undefined || !recipe?.hasCode) return undefined;
  if (version.isGit) return { url, branch: version.gitRef };
  const { tag, branch, commit } = declared ?? {};
  return (tag ?? branch) && !commit ? { url, tag, branch } : undefined;
}

/** The nodes of an answer that were neither reused nor `given`, nor lie below one that was. */
export function nodesToBuild(
  roots: readonly ConcreteSpec[],
  { reusable, compilers }: SolverInputs,
  given: readonly ConcreteSpec[],
): ConcreteSpec[] {
  const existing = traverseNodes([...given, ...compilers.map(({ spec }) => spec)]);
  const hashes = new Set(existing.map(({ hash }) => hash));
  const isNew = (node: ConcreteSpec): boolean =>
    !node.external &&
    !hashes.has(node.hash) &&
    !reusable(node.name).some(({ hash }) => hash === node.hash);
  const found = new Set(roots.filter(isNew));
  for (const { edges } of found)
    for (const { spec } of edges) if (!found.has(spec) && isNew(spec)) found.add(spec);
  return [...found];
}

/** `moving` are the nodes to pin. One version of a package is looked up once. */
export async function pinCommits(
  roots: readonly ConcreteSpec[],
  moving: readonly ConcreteSpec[],
  catalog: PatchingCatalog,
  findCommit: FindCommit,
): Promise<ConcreteSpec[]> {
  const lookups = new Map<string, ReturnType<FindCommit>>();
  const commits = new Map<string, string | undefined>();
  await mapConcurrently(moving, LOOKUPS_AT_ONCE, async (node) => {
    const ref = movingRefOf(node, catalog);
    if (!ref) return;
    const key = `${node.namespace}.${node.name}@${node.version}`;
    if (!lookups.has(key)) lookups.set(key, findCommit(node, ref));
    commits.set(node.hash, await lookups.get(key));
  });
  if (commits.size === 0) return [...roots];
  return rewriteGraph(roots, (node, { hash }) => {
    const commit = commits.get(hash);
    if (commit === undefined) return undefined;
    const variants = new Map(node.variants).set("commit", commit);
    const pinned = ConcreteSpec.create({ ...node, variants });
    return withPackageHash(pinned, declaredPatches(node, catalog), catalog);
  });
}
