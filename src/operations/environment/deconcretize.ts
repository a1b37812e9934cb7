import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import type { Environment } from "../../environment/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { countOf } from "../../system/count-of.ts";
import { usageError } from "../../system/errors.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { ambiguity } from "../query/select-installed.ts";
import { matchingNodes } from "./matching.ts";
import { updateViews } from "./views.ts";

const ownRoots = ({ lockfile }: Environment): ConcreteSpec[] => [
  ...new Set(lockfile.roots.map(({ node }) => node)),
];

async function rootsWith(
  context: Context,
  environment: Environment,
  spec: Spec,
  options: { root: boolean; all: boolean },
): Promise<ConcreteSpec[]> {
  const matches = new Set(await matchingNodes(context, [spec], environment.nodes));
  const roots = ownRoots(environment).filter((root) =>
    (options.root ? [root] : root.traverse()).some((node) => matches.has(node)),
  );
  if (roots.length === 0) context.reporter.warn(`No matching specs to deconcretize for ${spec}`);
  if (roots.length > 1 && !options.all) throw await ambiguity(spec, roots, "add --all");
  return roots;
}

/** The roots that are, or depend on, a match. With `root`, only the former. */
export async function rootsToDeconcretize(
  context: Context,
  words: readonly string[],
  options: { root: boolean; all: boolean },
): Promise<Set<ConcreteSpec>> {
  const environment = requireEnvironment(context, "deconcretize");
  const specs = specsFromArguments(context, words);
  if (specs.length === 0 && !options.all)
    throw usageError("SPEC is missing.", "Name a package, or add --all to take every root.");
  const roots = new Set(specs.length === 0 ? ownRoots(environment) : []);
  for (const spec of specs)
    for (const root of await rootsWith(context, environment, spec, options)) roots.add(root);
  return roots;
}

export async function deconcretize(
  context: Context,
  roots: ReadonlySet<ConcreteSpec>,
): Promise<void> {
  const environment = requireEnvironment(context, "deconcretize");
  const hashes = new Set([...roots].map(({ hash }) => hash));
  await changeEnvironment(context, environment, () => {
    const { lockfile } = environment;
    environment.saveLockfile({
      ...lockfile,
      roots: lockfile.roots.filter(({ node }) => !hashes.has(node.hash)),
    });
  });
  context.reporter.status(`Deconcretized ${countOf(roots.size, "root")}`);
  await updateViews(context);
}
