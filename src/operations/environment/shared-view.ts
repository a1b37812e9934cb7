/* The folder and the packages that a `view` command is about. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import { viewAccessOf } from "../../context/view-access.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../../spec/dependency-type.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import type { Member } from "../../view/members.ts";
import { RECORD_NAME } from "../../view/record.ts";
import { removeIfEmpty } from "../../view/retire.ts";
import { SharedFolder } from "../../view/shared-folder.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { ambiguity } from "../query/select-installed.ts";

export interface Reach {
  readonly exclude: readonly string[];
  readonly dependencies?: string;
}

function rootAt(context: Context, path: string): string {
  const root = resolve(context.workingDirectory, path);
  if (!existsSync(`${root}/${RECORD_NAME}`)) return root;
  throw new TspackError("VIEW_ROOT_IN_USE", `${root} is the view of an environment.`, {
    hint: "Change that environment instead.",
  });
}

export async function changeFolderAt<Result>(
  context: Context,
  path: string,
  change: (folder: SharedFolder) => Promise<Result>,
): Promise<Result> {
  const root = rootAt(context, path);
  const existed = existsSync(root);
  try {
    return await SharedFolder.change(root, viewAccessOf(context), change);
  } finally {
    // The lock has made it.
    if (!existed) removeIfEmpty(root);
  }
}

/** The packages of the folder at `path` that `words` reach. */
export async function viewMembers(
  context: Context,
  path: string,
  words: readonly string[],
  options: Reach,
): Promise<{ root: string; members: Member[] }> {
  const folder = new SharedFolder(rootAt(context, path), context.reporter.warn);
  const reached = new Set(
    reach(await namedIn(context, folder, words), options).map(({ hash }) => hash),
  );
  return {
    root: folder.root,
    members: folder.members.filter(({ node }) => reached.has(node.hash)),
  };
}

function patternOf(text: string): RegExp {
  try {
    return new RegExp(`^(?:${text})`);
  } catch (error) {
    throw usageError(`--exclude takes a regular expression. ${messageOf(error)}`);
  }
}

/** `roots` with their dependencies, as far as the options allow. */
export function reach(roots: readonly ConcreteSpec[], options: Reach): ConcreteSpec[] {
  const types = ["false", "no"].includes(options.dependencies ?? "") ? [] : LINK_OR_RUN;
  const patterns = options.exclude.map(patternOf);
  return traverseNodes(roots, { types, order: "topological" }).filter(
    ({ name }) => !patterns.some((one) => one.test(name)),
  );
}

/** All of the view's packages when there are no `words`. */
export async function namedIn(
  context: Context,
  folder: SharedFolder,
  words: readonly string[],
): Promise<ConcreteSpec[]> {
  const nodes = folder.members.map(({ node }) => node);
  const named: ConcreteSpec[] = [];
  for (const spec of specsFromArguments(context, words)) {
    const matches = nodes.filter((node) => node.satisfies(spec));
    if (matches.length > 1) throw await ambiguity(spec, matches);
    if (matches.length === 0) {
      throw new TspackError(
        "NOT_IN_VIEW",
        `${spec} matches no package in the view ${folder.root}.`,
        {
          hint: "`tspack view status` lists those that tspack put there.",
        },
      );
    }
    named.push(matches[0]);
  }
  return words.length > 0 ? named : nodes;
}
