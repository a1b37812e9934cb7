/* Moves some packages to their best versions, and leaves the others where they are if it can. */
import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { variantConstraintsOf } from "../spec/format-attributes.ts";
import { Spec } from "../spec/spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { variantsText } from "../spec/variant.ts";
import { VersionSet } from "../spec/version-set.ts";
import type { GroupRequest, Revise, Solve } from "./solve-groups.ts";

type Graphs = readonly ConcreteSpec[];

/** The nodes that neither are touched nor depend on one that is. */
function untouchedBy(roots: Graphs, isTouched: (node: ConcreteSpec) => boolean): ConcreteSpec[] {
  const untouched = new Map<string, ConcreteSpec>();
  for (const node of traverseNodes(roots, { order: "post" })) {
    if (!isTouched(node) && node.edges.every(({ spec }) => untouched.has(spec.hash)))
      untouched.set(node.hash, node);
  }
  return [...untouched.values()];
}

/** A dependent gets a new hash, so it cannot be reused. These keep its attributes instead. */
function preferencesFor(roots: Graphs, names: readonly string[], catalog: RecipeCatalog): object {
  const packages = new Map<string, object>();
  const providers = new Map<string, string[]>();
  for (const node of traverseNodes(roots, { order: "breadth" })) {
    for (const { spec, virtuals } of node.edges)
      for (const virtual of virtuals)
        if (!providers.has(virtual)) providers.set(virtual, [spec.name]);
    const recipe = catalog.metadata(node.name);
    if (!recipe || packages.has(node.name)) continue;
    const version = node.version.toString();
    const staysAt =
      !names.includes(node.name) &&
      (node.external || recipe.versions.some((one) => one.version === version));
    const variants = variantConstraintsOf(node).filter(({ name }) =>
      recipe.variants.some((one) => one.name === name && name !== "dev_path" && name !== "patches"),
    );
    packages.set(node.name, {
      version: staysAt ? [`=${version}`] : undefined,
      variants: (!node.external && variantsText(variants).trim()) || undefined,
    });
  }
  return { ...Object.fromEntries(packages), all: { providers: Object.fromEntries(providers) } };
}

/**
 * Asks to solve again the nodes that are touched, and to leave all else as it is, down to its
 * commit. Those named in `freed` may also take another version.
 */
export function holdingStill(
  request: GroupRequest,
  present: Graphs,
  catalog: RecipeCatalog,
  {
    isTouched,
    freed = [],
  }: { isTouched: (node: ConcreteSpec) => boolean; freed?: readonly string[] },
): GroupRequest {
  const packages = preferencesFor(present, freed, catalog);
  return {
    ...request,
    fresh: true,
    config: request.config.withValues({ packages }, "spack.lock"),
    reuse: [...request.reuse, ...untouchedBy(present, isTouched)],
    commitsFrom: traverseNodes(present).filter(({ name }) => !freed.includes(name)),
  };
}

/** For each of `names`, the node nearest to the roots. */
function nodesNamed(roots: Graphs, names: readonly string[]): Map<string, ConcreteSpec> {
  const nodes = traverseNodes(roots, { order: "breadth" }).filter(({ name }) =>
    names.includes(name),
  );
  return new Map(nodes.reverse().map((node) => [node.name, node]));
}

/** A branch that has moved on counts as newer too. */
function newerIn(candidate: Graphs, present: Graphs, names: readonly string[]): ConcreteSpec[] {
  const before = nodesNamed(present, names);
  return [...nodesNamed(candidate, names).values()].filter((node) => {
    const { version, variants } = before.get(node.name) ?? node;
    const commit = node.variants.get("commit");
    const order = node.version.compare(version);
    return order > 0 || (order === 0 && commit !== undefined && commit !== variants.get("commit"));
  });
}

export function upgrading(names: readonly string[], catalog: RecipeCatalog, solve: Solve): Revise {
  const reaches = (root: ConcreteSpec): boolean =>
    root.traverse().some(({ name }) => names.includes(name));

  async function upgradeTogether(request: GroupRequest, present: Graphs): Promise<Graphs> {
    const isTouched = ({ name }: ConcreteSpec): boolean => names.includes(name);
    const holding = holdingStill(request, present, catalog, { isTouched, freed: names });
    let best = await solve(holding);
    // The best version may need others to move, which the preferences have just outweighed.
    const further = newerIn(
      await solve({ ...request, fresh: true, commitsFrom: holding.commitsFrom }),
      best,
      names,
    );
    if (further.length > 0) {
      const pins = further.map(
        ({ name, version }) => new Spec({ name, versions: VersionSet.exactly(version) }),
      );
      best = await solve({ ...holding, constraints: [...request.constraints, ...pins] });
    }
    return newerIn(best, present, names).length > 0 ? best : present;
  }

  return async (request, present) => {
    if (!present.some(reaches)) return present;
    if ((request.config.get("concretizer").unify ?? true) === true)
      return upgradeTogether(request, present);
    const roots = [...present];
    for (const [at, root] of present.entries()) {
      if (!reaches(root)) continue;
      const upgraded = roots.filter((other, index) => other !== present[index]);
      const alone = {
        ...request,
        specs: [request.specs[at]],
        reuse: [...request.reuse, ...upgraded],
      };
      [roots[at]] = await upgradeTogether(alone, [root]);
    }
    return roots;
  };
}
