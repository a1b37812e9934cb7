/* The folder and the packages that a `view` command is about. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../../spec/dependency-type.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import { RECORD_NAME } from "../../view/record.ts";
import { SharedFolder } from "../../view/shared-folder.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { ambiguity } from "../query/select-installed.ts";

interface Options {
  readonly exclude: readonly string[];
  readonly dependencies?: string;
}

export function folderAt(context: Context, path: string): SharedFolder {
  const root = resolve(context.workingDirectory, path);
  if (!existsSync(`${root}/${RECORD_NAME}`)) return new SharedFolder(root, context.reporter.warn);
  throw new TspackError("VIEW_ROOT_IN_USE", `${root} is the view of an environment.`, {
    hint: "Change that environment instead.",
  });
}

function patternOf(text: string): RegExp {
  try {
    return new RegExp(`^(?:${text})`);
  } catch (error) {
    throw usageError(`--exclude takes a regular expression. ${messageOf(error)}`);
  }
}

/** `roots` with their dependencies, as far as the options allow. */
export function reach(roots: readonly ConcreteSpec[], options: Options): ConcreteSpec[] {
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
