/* Moves some packages to their best versions, and leaves the others where they are if it can. */
import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import { variantConstraintsOf } from "../spec/format-attributes.ts";
import { nodesToStore } from "../spec/spec-json.ts";
import { Spec } from "../spec/spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { variantsText } from "../spec/variant.ts";
import { VersionSet } from "../spec/version-set.ts";
import { isConfiguredAlike } from "./pair-builds.ts";
import type { GroupRequest, Revise, Solve } from "./solve-groups.ts";
import { withBuildsSpared } from "./spare-builds.ts";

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

/**
 * Every node, with the one that speaks for a name before its other builds: what the roots use,
 * nearest first, and then the build tools, newest first.
 */
function ranked(roots: Graphs): ConcreteSpec[] {
  const used = traverseNodes(roots, { order: "breadth", types: LINK_OR_RUN });
  const hashes = new Set(used.map(({ hash }) => hash));
  const tools = nodesToStore(roots).filter(({ hash }) => !hashes.has(hash));
  return [...used, ...tools.sort((a, b) => b.version.compare(a.version))];
}

const firstOfEachName = (roots: Graphs): Map<string, ConcreteSpec> =>
  new Map(
    ranked(roots)
      .reverse()
      .map((node) => [node.name, node]),
  );

/**
 * Tells the builds that only remain below packages that an upgrade spared, such as the old openssl
 * below snappy's cmake. Offered for reuse, one would save builds, and so undo that upgrade.
 */
function supersededIn(roots: Graphs): (node: ConcreteSpec) => boolean {
  const used = new Set(traverseNodes(roots, { types: LINK_OR_RUN }).map(({ hash }) => hash));
  const first = firstOfEachName(roots);
  return (node) => !used.has(node.hash) && !isConfiguredAlike(node, first.get(node.name) ?? node);
}

/** A dependent gets a new hash, so it cannot be reused. These keep its attributes instead. */
function preferencesFor(roots: Graphs, names: readonly string[], catalog: RecipeCatalog): object {
  const packages = new Map<string, object>();
  const providers = new Map<string, string[]>();
  for (const node of ranked(roots)) {
    for (const { spec, virtuals } of node.edgesWithBuildTools)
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
  const isSuperseded = supersededIn(present);
  const isCompiler = ({ name }: ConcreteSpec): boolean =>
    !!catalog.metadata(name)?.tags.includes("compiler");
  return {
    ...request,
    fresh: true,
    config: request.config.withValues({ packages }, "spack.lock"),
    reuse: [
      ...request.reuse.filter(isCompiler),
      ...untouchedBy(request.reuse, supersededIn(request.reuse)),
      ...untouchedBy(present, (node) => isTouched(node) || isSuperseded(node)),
    ],
    commitsFrom: ranked(present).filter(
      (node) => !freed.includes(node.name) && !isSuperseded(node),
    ),
  };
}

/** A branch that has moved on counts as newer too. */
function newerIn(candidate: Graphs, present: Graphs, names: readonly string[]): ConcreteSpec[] {
  const before = firstOfEachName(present);
  return [...firstOfEachName(candidate).values()].filter((node) => {
    const { version, variants } = before.get(node.name) ?? node;
    const commit = node.variants.get("commit");
    const order = node.version.compare(version);
    const hasMoved = order === 0 && commit !== undefined && commit !== variants.get("commit");
    return names.includes(node.name) && (order > 0 || hasMoved);
  });
}

/** A constraint holds for every node of its name, so a package that is there in two versions gets none. */
function pinsFor(nodes: Graphs, roots: Graphs): Spec[] {
  const all = traverseNodes(roots);
  return nodes
    .filter((node) => all.every((x) => x.name !== node.name || x.version.equals(node.version)))
    .map(({ name, version }) => new Spec({ name, versions: VersionSet.exactly(version) }));
}

/** The packages of which an included lockfile has another build by now. */
function leftBehind(present: Graphs, included: Graphs): string[] {
  const theirs = traverseNodes(included, { types: LINK_OR_RUN });
  const [names, hashes] = [
    new Set(theirs.map(({ name }) => name)),
    new Set(theirs.map(({ hash }) => hash)),
  ];
  return traverseNodes(present, { types: LINK_OR_RUN }).flatMap(({ name, hash }) =>
    names.has(name) && !hashes.has(hash) ? name : [],
  );
}

export interface UpgradeInputs {
  readonly catalog: RecipeCatalog;
  readonly solve: Solve;
  /** Whether a package is there or can still be built under its hash. */
  readonly isAvailable: (node: ConcreteSpec) => boolean;
  /** Whether a change of this build dependency is a reason to build again. */
  readonly counts: (node: ConcreteSpec) => boolean;
}

export function upgrading(
  choice: readonly string[] | "all",
  { catalog, solve, isAvailable, counts }: UpgradeInputs,
): Revise {
  async function upgradeTogether(
    request: GroupRequest,
    present: Graphs,
    isLost: (node: ConcreteSpec) => boolean,
    following: readonly string[] = [],
  ): Promise<Graphs> {
    const names = [...firstOfEachName(present).keys()].filter(
      (name) => choice === "all" || choice.includes(name) || following.includes(name),
    );
    if (names.length === 0) return present;
    const isTouched = (node: ConcreteSpec): boolean => names.includes(node.name) || isLost(node);
    const holding = holdingStill(request, present, catalog, { isTouched, freed: names });
    let best = await solve(holding);
    // The best version may need others to move, which the preferences have just outweighed.
    const free = await solve({ ...request, fresh: true, commitsFrom: holding.commitsFrom });
    const pins = pinsFor(newerIn(free, best, names), free);
    if (pins.length > 0)
      best = await solve({ ...holding, constraints: [...request.constraints, ...pins] });
    return newerIn(best, present, names).length + following.length > 0 ? best : present;
  }

  return async (request, present) => {
    const used = traverseNodes(present, { types: LINK_OR_RUN });
    const isLost = (node: ConcreteSpec): boolean =>
      !used.some(({ hash }) => hash === node.hash) && !isAvailable(node);
    let roots = [...present];
    if ((request.config.get("concretizer").unify ?? true) === true) {
      // The included roots are a part of the one graph, so what is built on them goes along.
      roots = [
        ...(await upgradeTogether(request, present, isLost, leftBehind(present, request.keep))),
      ];
    } else {
      for (const [at, root] of present.entries()) {
        const upgraded = roots.filter((other, index) => other !== present[index]);
        const reuse = [...request.reuse, ...upgraded];
        const alone = { ...request, specs: [request.specs[at]], reuse };
        [roots[at]] = await upgradeTogether(alone, [root], isLost);
      }
    }
    // What an included lockfile or an earlier group has comes first, since this one shares it.
    const builds = [
      ...traverseNodes([...request.keep, ...request.reuse], { types: LINK_OR_RUN }),
      ...ranked(present).filter((node) => !isLost(node)),
    ];
    const spared = withBuildsSpared(roots, builds, counts);
    return present.map((root, at) =>
      roots[at] === root || spared[at].hash === root.hash ? root : spared[at],
    );
  };
}
