import type { Environment } from "../../environment/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { matchingNodes } from "../environment/matching.ts";
import { updateViews } from "../environment/views.ts";
import { countOf, formatListing, listed } from "../package-listing.ts";
import { changeEnvironment, requireEnvironment } from "../parts/environment.ts";
import { ambiguity } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import { yesOption } from "../yes-option.ts";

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
  if (roots.length === 0) context.terminal.warn(`No matching specs to deconcretize for ${spec}`);
  if (roots.length > 1 && !options.all) throw await ambiguity(spec, roots, "add --all");
  return roots;
}

export default defineCommand({
  summary: "Take roots out of spack.lock, so that they are solved again",
  group: "Environments",
  arguments: "[SPEC...]",
  description: "It takes each root that is, or depends on, a match. spack.yaml stays as it is.",
  examples: ["tspack -e . deconcretize openmpi"],
  options: {
    root: { type: "boolean", help: "Match only the roots themselves" },
    all: { type: "boolean", short: "a", help: "Take every match; without a spec, every root" },
    ...yesOption,
  },
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const environment = requireEnvironment(context, "deconcretize");
    const specs = specsFromArguments(context, positionals);
    if (specs.length === 0 && !options.all)
      throw usageError("SPEC is missing.", "Name a package, or add --all to take every root.");
    const roots = new Set(specs.length === 0 ? ownRoots(environment) : []);
    for (const spec of specs)
      for (const root of await rootsWith(context, environment, spec, options)) roots.add(root);
    if (roots.size === 0) return;
    const count = countOf(roots.size, "root");
    if (!options["yes-to-all"]) {
      terminal.write(
        formatListing([...roots].map(listed), { hashLength: 7, indent: 4, paint: terminal.paint }),
      );
      if (!(await terminal.confirm(`Deconcretize ${count}?`)))
        return terminal.status("Nothing was changed");
    }
    const hashes = new Set([...roots].map(({ hash }) => hash));
    await changeEnvironment(context, environment, () => {
      const { lockfile } = environment;
      environment.saveLockfile({
        ...lockfile,
        roots: lockfile.roots.filter(({ node }) => !hashes.has(node.hash)),
      });
    });
    terminal.status(`Deconcretized ${count}`);
    await updateViews(context);
  },
});
