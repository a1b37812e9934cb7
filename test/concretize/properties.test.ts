import { expect, test } from "vitest";
import { conflictingFacts } from "../../src/concretize/explain/conflicting-facts.ts";
import type { Fact } from "../../src/concretize/facts.ts";
import { Inventory } from "../../src/concretize/inputs/inventory.ts";
import { solve } from "../../src/concretize/solve.ts";
import type { Spec } from "../../src/spec/spec.ts";
import { bruteForce } from "./brute-force.ts";
import { randomWorld, type Constraint, type World } from "./random-world.ts";
import { requestOf, settingOf } from "./world-setting.ts";

const WORLDS = Number(process.env.RANDOM_WORLDS ?? 400);
const seeds = Array.from({ length: WORLDS }, (_, index) => index + 1);

const inventoryOf = (world: World) => new Inventory(settingOf(world), requestOf(world));

test(
  "the solver finds an answer exactly when there is one, at the least cost",
  { timeout: 0 },
  () => {
    let solved = 0;
    for (const seed of seeds) {
      const world = randomWorld(seed);
      const answer = solve(inventoryOf(world));
      expect({ seed, costs: answer && Object.fromEntries(answer.costs) }).toEqual({
        seed,
        costs: bruteForce(world),
      });
      if (answer) solved++;
    }
    expect(solved / WORLDS).toBeGreaterThan(0.4);
    expect(solved / WORLDS).toBeLessThan(0.9);
  },
);

/** The world with no rules but the cited ones. */
function reducedTo(world: World, facts: readonly Fact[]): World {
  const cites = (kind: string, name: string, line?: number) =>
    facts.some(
      (fact) =>
        fact.kind === kind &&
        fact.name === name &&
        (line === undefined || (fact.subject.line ?? fact.subject.source.line) === line),
    );
  const asked = (name: string) =>
    facts.flatMap((fact) => (fact.kind === "request" && fact.name === name ? fact.subject : []));
  const cited = (parts: Spec[], { low, high, variant, flag }: Constraint): Constraint => ({
    ...(parts.some(({ versions }) => !versions.isAny) && { low, high }),
    ...(parts.some(({ variants }) => variants.size > 0) && { variant }),
    ...(parts.some(({ flags }) => flags.size > 0) && { flag }),
  });
  const { second } = world;
  const parts = asked(world.packages[0].name);
  return {
    ...world,
    request: cited(parts, world.request),
    below: parts.some(({ edges }) => edges.length > 0) ? world.below : undefined,
    second: second && { ...second, constraint: cited(asked(second.name), second.constraint) },
    packages: world.packages.map((recipe) => ({
      ...recipe,
      dependencies: recipe.dependencies.filter((_, line) => cites("dependency", recipe.name, line)),
      conflicts: recipe.conflicts.filter((_, line) => cites("conflict", recipe.name, line)),
      requires: recipe.requires.filter((_, line) => cites("requirement", recipe.name, line)),
      deprecated: cites("deprecated", recipe.name) ? recipe.deprecated : undefined,
      isUnbuildable: cites("unbuildable", recipe.name),
      provides: recipe.provides && (cites("provides", recipe.name) ? recipe.provides : {}),
    })),
  };
}

test(
  "the facts that a refusal cites fail on their own, and none of them is spare",
  { timeout: 0 },
  () => {
    let minimal = 0;
    for (const seed of seeds) {
      // Taking a rule away would also take away the flags that it gives, or change what may be reused.
      const world = { ...randomWorld(seed), reusesRoots: true };
      if (world.flagged || solve(inventoryOf(world))) continue;
      const facts = conflictingFacts(inventoryOf(world));
      expect({ seed, costs: bruteForce(reducedTo(world, facts)) }).toEqual({
        seed,
        costs: undefined,
      });
      // Taking a rule away can also take away a path that ^ asks for, or leave a cycle standing.
      if (
        world.below ||
        world.second ||
        world.existing.length > 0 ||
        facts.some(
          (fact) =>
            fact.kind === "onlyDependency" ||
            (fact.kind === "dependency" &&
              fact.subject.spec < fact.name &&
              fact.subject.spec[0] === "p") ||
            fact.kind === "cycle" ||
            fact.kind === "oneProvider",
        )
      )
        continue;
      for (const spare of facts) {
        const rest = facts.filter((fact) => fact !== spare);
        expect({ seed, isSolvable: bruteForce(reducedTo(world, rest)) !== undefined }).toEqual({
          seed,
          isSolvable: true,
        });
      }
      minimal++;
    }
    expect(minimal).toBeGreaterThan(5);
  },
);
