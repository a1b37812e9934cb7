/* Moves some packages to their best versions, and leaves the others where they are if it can. */
import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { variantConstraintsOf } from "../spec/format-attributes.ts";
import { Spec } from "../spec/spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { variantsText } from "../spec/variant.ts";
import { VersionSet } from "../spec/version-set.ts";
import type { Version } from "../spec/version.ts";
import type { GroupRequest, Revise, Solve } from "./solve-groups.ts";

type Graphs = readonly ConcreteSpec[];

/** The nodes that neither are one of `names` nor depend on one. */
function untouchedBy(roots: Graphs, names: readonly string[]): ConcreteSpec[] {
  const untouched = new Map<string, ConcreteSpec>();
  for (const node of traverseNodes(roots, { order: "post" })) {
    if (!names.includes(node.name) && node.edges.every(({ spec }) => untouched.has(spec.hash)))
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

/** The version of each of `names`, in the node nearest to the roots. */
function versionsIn(roots: Graphs, names: readonly string[]): Map<string, Version> {
  const nodes = traverseNodes(roots, { order: "breadth" }).filter(({ name }) =>
    names.includes(name),
  );
  return new Map(nodes.reverse().map(({ name, version }) => [name, version]));
}

function newerIn(
  candidate: Graphs,
  present: Graphs,
  names: readonly string[],
): [string, Version][] {
  const versions = versionsIn(present, names);
  return [...versionsIn(candidate, names)].filter(
    ([name, version]) => version.compare(versions.get(name) ?? version) > 0,
  );
}

export function upgrading(names: readonly string[], catalog: RecipeCatalog, solve: Solve): Revise {
  const reaches = (root: ConcreteSpec): boolean =>
    root.traverse().some(({ name }) => names.includes(name));

  async function upgradeTogether(request: GroupRequest, present: Graphs): Promise<Graphs> {
    const packages = preferencesFor(present, names, catalog);
    const holding: GroupRequest = {
      ...request,
      fresh: true,
      config: request.config.withValues({ packages }, "spack.lock"),
      reuse: [...request.reuse, ...untouchedBy(present, names)],
    };
    let best = await solve(holding);
    // The best version may need others to move, which the preferences have just outweighed.
    const further = newerIn(await solve({ ...request, fresh: true }), best, names);
    if (further.length > 0) {
      const pins = further.map(
        ([name, version]) => new Spec({ name, versions: VersionSet.exactly(version) }),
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
