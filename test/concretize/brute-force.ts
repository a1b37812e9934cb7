/* Tries every assignment, and prices it by Spack's criteria. Slow, and simple enough to trust. */
import {
  FLAGS,
  VIRTUAL,
  type Condition,
  type Constraint,
  type Existing,
  type Package,
  type World,
} from "./random-world.ts";

interface Node {
  version: number;
  variants: boolean[];
  flags: string[];
  existing?: Existing;
}

type Assignment = Map<string, Node>;
type Costs = Record<number, number>;

function satisfies(node: Node, { low = 0, high = Infinity, variant, flag }: Constraint): boolean {
  const inRange = low <= high && node.version >= low && node.version <= high;
  return (
    inRange &&
    (!flag || node.flags.includes(flag)) &&
    (!variant || node.variants[variant[0]] === variant[1])
  );
}

/** Whether an installation is all that some root asks for, so that `reuse: dependencies` leaves it out. */
function isRequested(one: Existing, { packages, request, below, second, passed }: World): boolean {
  const hasBelow = ({ children }: Existing): boolean =>
    children.some(
      (child) =>
        (child.name === below!.name && satisfies(child, below!.constraint)) || hasBelow(child),
    );
  if (one.name === second?.name) return satisfies(one, second.constraint);
  return (
    one.name === packages[0].name &&
    satisfies(one, { ...request, flag: passed }) &&
    (!below || hasBelow(one))
  );
}

function optionsOf({ name, newest, deprecated, defaults }: Package, world: World): Node[] {
  const options: Node[] = world.existing
    .filter(
      (one) =>
        one.name === name && (world.reusesRoots || one.isExternal || !isRequested(one, world)),
    )
    .map((existing) => ({ ...existing, existing }));
  const flagSets = name === world.flagged ? [[], [FLAGS[0]], [FLAGS[1]], FLAGS] : [[]];
  for (let version = 1; version <= newest; version++) {
    for (let bits = 0; bits < 2 ** defaults.length && version !== deprecated; bits++) {
      const variants = defaults.map((_, index) => Boolean((bits >> index) & 1));
      options.push(...flagSets.map((flags) => ({ version, variants, flags })));
    }
  }
  return options;
}

function versionWeight({ newest, preferred, deprecated }: Package, version: number): number {
  const order = Array.from({ length: newest }, (_, index) => newest - index).filter(
    (one) => one !== deprecated,
  );
  return [
    ...order.filter((one) => one === preferred),
    ...order.filter((one) => one !== preferred),
  ].indexOf(version);
}

/** The costs of the graph that an assignment gives, or nothing if it breaks a rule. */
function price(world: World, nodes: Assignment, provider: Package | undefined): Costs | undefined {
  const [root] = world.packages;
  const edges = new Map<string, Map<string, { isLoaded: boolean }>>();
  const set = new Set<string>();
  const given = new Set<string>();
  const markSet = (name: string, { variant, flag }: Constraint) => {
    if (variant) set.add(`${name} ${variant[0]}`);
    if (flag) given.add(flag);
  };
  const { below, second } = world;
  const roots = world.packages.filter((recipe) => recipe === root || recipe.name === second?.name);
  const costs: Costs = {};
  let usesVirtual = false;

  function visit(recipe: Package, path: string[]): boolean {
    const { name } = recipe;
    if (path.includes(name)) return false;
    if (edges.has(name)) return true;
    const node = nodes.get(name)!;
    const children = new Map<string, { isLoaded: boolean }>();
    const holds = (when: Condition) => {
      const { sees } = when;
      const isSeen =
        sees && (children.has(sees.name) || (recipe === root && world.below?.name === sees.name));
      return (
        satisfies(node, when) &&
        (!sees || (isSeen && satisfies(nodes.get(sees.name)!, sees.constraint)))
      );
    };
    for (const child of node.existing?.children ?? []) {
      if (nodes.get(child.name)!.existing !== child) return false;
      children.set(child.name, { isLoaded: true });
    }
    if (!node.existing) {
      // One dependency may be the condition of another.
      for (let round = 0; round < recipe.dependencies.length; round++) {
        for (const dependency of recipe.dependencies.filter(({ when }) => holds(when))) {
          usesVirtual ||= dependency.name === VIRTUAL;
          const child = dependency.name === VIRTUAL ? provider!.name : dependency.name;
          if (!satisfies(nodes.get(child)!, dependency.constraint)) return false;
          markSet(child, dependency.constraint);
          children.set(child, {
            isLoaded: !dependency.isBuildOnly || (children.get(child)?.isLoaded ?? false),
          });
        }
      }
      if (
        recipe.isUnbuildable ||
        recipe.conflicts.some(({ spec, when }) => holds(spec) && holds(when))
      )
        return false;
    }
    const preference = recipe.prefer
      ? [{ members: [recipe.prefer, {}], when: {}, policy: "any_of" }]
      : [];
    for (const { members, when, policy } of [...recipe.requires, ...preference]) {
      if (!holds(when)) continue;
      const met = members.filter((member) => satisfies(node, member));
      if (met.length === 0 || (policy === "one_of" && met.length > 1)) return false;
      costs[310] = (costs[310] ?? 0) + members.indexOf(met[0]);
      for (const member of met) markSet(name, member);
    }
    const next = [...children.keys()].map((child) =>
      world.packages.find((one) => one.name === child)!,
    );
    if (!next.every((child) => visit(child, [...path, name]))) return false;
    edges.set(name, children);
    return true;
  }

  function reachedFrom(starts: string[], onlyLoaded: boolean): Set<string> {
    const reached = new Set(starts);
    for (const name of reached)
      for (const [child, { isLoaded }] of edges.get(name)!)
        if (isLoaded || !onlyLoaded) reached.add(child);
    return reached;
  }

  const asked = [{ name: root.name, constraint: world.request }, second ?? [], below ?? []].flat();
  if (!asked.every(({ name, constraint }) => satisfies(nodes.get(name)!, constraint)))
    return undefined;
  if (!roots.every((recipe) => visit(recipe, []))) return undefined;
  for (const { name, constraint } of asked) markSet(name, constraint);
  if (below && !edges.get(root.name)!.has(below.name)) {
    const loaded = reachedFrom(
      roots.map(({ name }) => name),
      true,
    );
    if (!loaded.has(below.name) || !reachedFrom([root.name], false).has(below.name))
      return undefined;
  }
  const requestedFlags = new Set(asked.flatMap(({ constraint }) => constraint.flag ?? []));
  if (requestedFlags.size > 1) return undefined;
  for (const name of world.passed ? reachedFrom([root.name], true) : []) {
    if (name === world.flagged && requestedFlags.size > 0) continue;
    if (nodes.get(name)!.existing?.flags.includes(world.passed!) === false) return undefined;
    if (name === world.flagged) given.add(world.passed!);
  }
  const flagged = edges.has(world.flagged!) ? nodes.get(world.flagged!) : undefined;
  if (flagged && !flagged.existing && String(flagged.flags) !== String([...given].sort()))
    return undefined;
  const charge = (name: string, priority: number, amount: number) => {
    const bucket = priority + (nodes.get(name)!.existing ? 0 : 200);
    costs[bucket] = (costs[bucket] ?? 0) + amount;
  };
  if (usesVirtual) {
    if (!satisfies(nodes.get(provider!.name)!, provider!.provides!)) return undefined;
    const able = roots.filter(
      ({ name, provides }) => provides && satisfies(nodes.get(name)!, provides),
    );
    if (able.length > 0 && !roots.includes(provider!)) return undefined;
    charge(
      provider!.name,
      38,
      world.packages.filter(({ provides }) => provides).indexOf(provider!),
    );
  }
  for (const recipe of world.packages.filter(({ name }) => edges.has(name))) {
    const { version, variants, existing } = nodes.get(recipe.name)!;
    if (!existing) costs[120] = (costs[120] ?? 0) + 1;
    charge(recipe.name, roots.includes(recipe) ? 70 : 25, versionWeight(recipe, version));
    variants.forEach((value, index) => {
      if (value !== recipe.defaults[index] && !set.has(`${recipe.name} ${index}`))
        charge(recipe.name, roots.includes(recipe) ? 65 : 40, 2);
    });
  }
  return Object.fromEntries(Object.entries(costs).filter(([, amount]) => amount > 0));
}

function isCheaper(a: Costs, b: Costs): boolean {
  const priorities = Object.keys({ ...a, ...b })
    .map(Number)
    .reverse();
  const decisive = priorities.find((priority) => (a[priority] ?? 0) !== (b[priority] ?? 0));
  return decisive !== undefined && (a[decisive] ?? 0) < (b[decisive] ?? 0);
}

/** The least costs of any valid graph; undefined when there is none. */
export function bruteForce(world: World): Costs | undefined {
  const providers = world.packages.filter(({ provides }) => provides);
  const options = world.packages.map((recipe) => optionsOf(recipe, world));
  const nodes: Assignment = new Map();
  let best: Costs | undefined;
  function assign(index: number) {
    for (const node of options[index] ?? []) {
      nodes.set(world.packages[index].name, node);
      assign(index + 1);
    }
    if (index < options.length) return;
    for (const provider of providers.length > 0 ? providers : [undefined]) {
      const costs = price(world, nodes, provider);
      if (costs && (!best || isCheaper(costs, best))) best = costs;
    }
  }
  assign(0);
  return best;
}
