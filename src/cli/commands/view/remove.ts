import { folderAt, namedIn, reach } from "../../../operations/environment/shared-view.ts";
import type { ConcreteSpec } from "../../../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../../../spec/dependency-type.ts";
import { labelOf } from "../../../spec/format.ts";
import { traverseNodes } from "../../../spec/traverse.ts";
import { usageError } from "../../../system/errors.ts";
import { viewOptions } from "../../options/view.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Take packages out of a view",
  aliases: ["rm"],
  arguments: "PATH [SPEC...]",
  description: "Their dependents go too, and the dependencies that nothing else in the view needs.",
  options: {
    ...viewOptions,
    all: { type: "boolean", short: "a", help: "Take out every package" },
    "no-remove-dependents": { type: "boolean", help: "Leave the packages that need them" },
  },
  async run({ options, positionals: [path, ...words] }, context) {
    if (options.all === words.length > 0)
      throw usageError("Give either specs or --all.", "Usage: tspack view remove PATH SPEC...");
    const folder = folderAt(context, path);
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
      context.terminal.warn(`tspack has put no package into ${folder.root}.`);
    folder.remove(hashesOf(leaving));
    for (const node of options.verbose ? leaving : [])
      context.terminal.status(`Removed ${labelOf(node)}`);
  },
});
