/* The few recipes that decide for themselves how they appear in a view. */
import { join, relative } from "node:path";
import type { RecipeSession } from "../recipe/behaviour.ts";
import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { ViewDescription } from "./description.ts";
import type { Member } from "./members.ts";
import type { ViewEntry } from "./plan.ts";
import { interpretersOf } from "./python.ts";

/** What the hooks of Python and its extensions do, tspack does without starting an interpreter. */
export function hasOwnViewHook(node: ConcreteSpec, catalog: RecipeCatalog): boolean {
  const recipe = catalog.metadata(node.name);
  const isPython =
    node.name === "python" || (!!recipe?.extends.length && interpretersOf(node).length > 0);
  return Boolean(recipe?.hasViewHook) && !isPython;
}

/** Shows a recipe its files, whose folders exist in `directory`. Returns those still to be linked. */
export async function runViewHook(
  owner: Member,
  entries: readonly ViewEntry[],
  {
    view,
    members,
    directory,
  }: { view: ViewDescription; members: readonly Member[]; directory: string },
  session: RecipeSession,
): Promise<readonly ViewEntry[]> {
  const { root, linkType } = view;
  const files = entries.flatMap((entry) =>
    "source" in entry ? [[join(directory, entry.path), entry.source] as const] : [],
  );
  const projections = Object.fromEntries(
    members.map(({ node, folder }) => [node.hash, join(root, folder)]),
  );
  const behaviour = await session.behaviourOf(owner.node);
  const links = await behaviour.addToView?.(
    { root, linkType, projections },
    Object.fromEntries(files),
  );
  if (!links) return entries;
  return Object.entries(links).map(([target, source]) => {
    const path = relative(target.startsWith(`${root}/`) ? root : directory, target);
    return { kind: "file", path, source, owner };
  });
}
