/* Small random repositories, in a form that the brute-force solver reads without tspack's help. */

export interface Constraint {
  low?: number;
  high?: number;
  /** Index of a variant and its wanted value. */
  variant?: [number, boolean];
  /** One of `FLAGS`. Only the world's `flagged` package is ever asked for one by name. */
  flag?: string;
}

export interface Condition extends Constraint {
  /** A direct dependency that must be there, and satisfy this. */
  sees?: { name: string; constraint: Constraint };
}

export interface Existing {
  id: string;
  name: string;
  version: number;
  variants: boolean[];
  flags: string[];
  children: Existing[];
  isExternal: boolean;
}

export interface Package {
  name: string;
  /** Its versions are 1 to this. */
  newest: number;
  preferred?: number;
  deprecated?: number;
  defaults: boolean[];
  dependencies: { name: string; constraint: Constraint; when: Condition; isBuildOnly: boolean }[];
  conflicts: { spec: Condition; when: Constraint }[];
  requires: { members: Constraint[]; when: Constraint; policy: "one_of" | "any_of" }[];
  prefer?: Constraint;
  provides?: Constraint;
  isUnbuildable: boolean;
}

export interface World {
  packages: Package[];
  /** The root is the first package. */
  request: Constraint;
  below?: { name: string; constraint: Constraint };
  /** A root that shares the graph of the first. */
  second?: { name: string; constraint: Constraint };
  flagged?: string;
  /** A flag that the first root has and passes down. */
  passed?: string;
  existing: Existing[];
  reusesRoots: boolean;
}

export const VIRTUAL = "api";
export const FLAGS = ["-a", "-b"];

export function randomWorld(seed: number): World {
  let state = seed * 2654435761;
  const below = (limit: number) => {
    state = (Math.imul(state ^ (state >>> 15), 2246822519) + 0x9e3779b9) | 0;
    return (state >>> 8) % limit;
  };
  const chance = (percent: number) => below(100) < percent;
  const some = <Item>(most: number, make: () => Item) =>
    Array.from({ length: below(most + 1) }, make);
  const shapes = Array.from({ length: 3 + below(3) }, (_, index) => ({
    name: `p${index}`,
    newest: 1 + below(3),
    defaults: some(index < 3 ? 2 : 1, () => chance(50)),
  }));
  const constraintOn = (
    { newest, defaults }: (typeof shapes)[number],
    percent = 40,
  ): Constraint => ({
    ...(chance(percent) && { [chance(35) ? "low" : "high"]: 1 + below(newest) }),
    ...(defaults.length > 0 &&
      chance(percent) && { variant: [below(defaults.length), chance(50)] }),
  });
  const flagged = shapes.length < 5 && chance(50) ? shapes[1 + below(2)] : undefined;
  const flagOn = (shape: (typeof shapes)[number], percent: number): Constraint =>
    shape === flagged && chance(percent) ? { flag: FLAGS[below(2)] } : {};
  const providers = chance(50) ? shapes.slice(-2) : [];
  const packages = shapes.map((shape, index): Package => {
    // Mostly downwards, so that some worlds have cycles and most do not.
    const other = () =>
      shapes[
        index + 1 < shapes.length && chance(93)
          ? index + 1 + below(shapes.length - index - 1)
          : (index + 1 + below(shapes.length - 1)) % shapes.length
      ];
    const condition = (): Condition => {
      const seen = other();
      return {
        ...constraintOn(shape),
        ...flagOn(shape, 30),
        ...(chance(15) && { sees: { name: seen.name, constraint: constraintOn(seen) } }),
      };
    };
    const dependency = () => {
      const child = other();
      const isVirtual = providers.length > 0 && !providers.includes(shape) && chance(25);
      return {
        name: isVirtual ? VIRTUAL : child.name,
        constraint: isVirtual ? {} : { ...constraintOn(child), ...flagOn(child, 30) },
        when: condition(),
        isBuildOnly: chance(20),
      };
    };
    return {
      ...shape,
      preferred: chance(15) ? 1 + below(shape.newest) : undefined,
      deprecated: shape.newest > 1 && chance(15) ? 1 : undefined,
      dependencies:
        index === shapes.length - 1 && chance(85) ? [] : [dependency(), ...some(3, dependency)],
      conflicts: some(1, () => ({
        spec: { sees: condition().sees, ...constraintOn(shape, 80), ...flagOn(shape, 40) },
        when: constraintOn(shape, 70),
      })).filter(({ spec }) => textOf(spec) !== ""),
      requires: chance(20)
        ? [
            {
              members: [constraintOn(shape, 70), ...some(1, () => constraintOn(shape, 70))],
              when: constraintOn(shape),
              policy: chance(50) ? "one_of" : "any_of",
            },
          ]
        : [],
      prefer: chance(10) ? constraintOn(shape, 70) : undefined,
      provides: providers.includes(shape) ? constraintOn(shape, 25) : undefined,
      isUnbuildable: index > 0 && chance(5),
    };
  });
  const existing: Existing[] = [];
  for (const { name, newest, deprecated, defaults, dependencies } of chance(50)
    ? packages.toReversed()
    : []) {
    for (let count = below(3); count > 0; count--) {
      const isExternal = chance(25);
      const linked = [
        ...new Set(dependencies.filter(({ isBuildOnly }) => !isBuildOnly).map((one) => one.name)),
      ];
      const children = linked.flatMap((child) => {
        const options = existing.filter((one) => one.name === child);
        return options.length === 0 || chance(isExternal ? 70 : 30)
          ? []
          : [options[below(options.length)]];
      });
      const version = Math.max(1 + below(newest), deprecated ? 2 : 1);
      const variants = defaults.map(() => chance(50));
      existing.push({
        id: `${name}-${existing.length}`,
        name,
        version,
        variants,
        flags: flagged ? FLAGS.filter(() => chance(60)) : [],
        children,
        isExternal,
      });
    }
  }
  const named = shapes[1 + below(shapes.length - 1)];
  const other = shapes[1 + below(shapes.length - 1)];
  const askFor = (shape: typeof named) => ({
    name: shape.name,
    constraint: { ...constraintOn(shape, 30), ...flagOn(shape, 60) },
  });
  return {
    packages,
    request: constraintOn(shapes[0], 25),
    below: chance(30) ? askFor(named) : undefined,
    second: chance(35) ? askFor(other) : undefined,
    flagged: flagged?.name,
    passed: flagged && chance(40) ? FLAGS[0] : undefined,
    existing,
    reusesRoots: chance(85),
  };
}

export function textOf({ low, high, variant, flag, sees }: Condition): string {
  const versions = low || high ? `@${low ?? ""}:${high ?? ""}` : "";
  const switched = variant ? `${variant[1] ? "+" : "~"}v${variant[0]}` : "";
  return `${versions}${switched}${flag ? ` cflags=${flag}` : ""}${sees ? ` ^${sees.name}${textOf(sees.constraint)}` : ""}`.replace(
    /^ \^/,
    "^",
  );
}
