import type { Context } from "../../context/context.ts";
import { changeFolderAt, namedIn, reach, type Reach } from "./shared-view.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../../spec/dependency-type.ts";
import { traverseNodes } from "../../spec/traverse.ts";

/** Takes the packages that `words` name, or all, out of the folder at `path`, and returns them. */
export function removeFromView(
  context: Context,
  path: string,
  words: readonly string[],
  options: Reach & { readonly noRemoveDependents?: boolean },
): Promise<ConcreteSpec[]> {
  return changeFolderAt(context, path, async (folder) => {
    const present = folder.members.map(({ node }) => node);
    const hashesOf = (nodes: readonly ConcreteSpec[]): Set<string> =>
      new Set(nodes.map(({ hash }) => hash));
    const named = hashesOf(await namedIn(context, folder, words));
    const isLeaving = (node: ConcreteSpec): boolean =>
      (options.noRemoveDependents ? [node] : node.traverse({ types: LINK_OR_RUN })).some(
        ({ hash }) => named.has(hash),
      );
    const reached = hashesOf(reach(present.filter(isLeaving), options));
    const needed = hashesOf(
      traverseNodes(
        present.filter(({ hash }) => !reached.has(hash)),
        { types: LINK_OR_RUN },
      ),
    );
    const leaving = present.filter(
      (node) => reached.has(node.hash) && (isLeaving(node) || !needed.has(node.hash)),
    );
    if (present.length === 0)
      context.reporter.warn(`tspack has put no package into ${folder.root}.`);
    folder.remove(hashesOf(leaving));
    return leaving;
  });
}
