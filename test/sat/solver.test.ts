import fc from "fast-check";
import { expect, it } from "vitest";
import { holds, not, type Literal } from "../../src/sat/literal.ts";
import { Solver } from "../../src/sat/solver.ts";

const VARIABLES = 9;

const literal = fc.integer({ min: 2, max: 2 * VARIABLES + 1 });
const clause = fc.array(literal, { minLength: 2, maxLength: 4 });

/** Clauses that join when a literal first holds, as a package's do, and after each model, as a theory's do. */
const growingProblem = fc.record({
  triggered: fc.array(fc.tuple(literal, fc.array(clause, { maxLength: 4 })), { maxLength: 12 }),
  rounds: fc.array(
    fc.record({
      assumptions: fc.array(literal, { maxLength: 4 }),
      added: fc.array(fc.array(clause, { maxLength: 3 }), { maxLength: 4 }),
    }),
    { minLength: 4, maxLength: 10 },
  ),
});

function isSatisfiable(clauses: readonly (readonly Literal[])[]): boolean {
  for (let bits = 0; bits < 2 << VARIABLES; bits += 2)
    if (clauses.every((one) => one.some((each) => ((bits >> (each >> 1)) & 1) !== (each & 1))))
      return true;
  return false;
}

function solverWith(count: number): [Solver, Literal[]] {
  const solver = new Solver();
  return [solver, Array.from({ length: count }, () => solver.newVariable())];
}

it("agrees with trying everything, whenever its clauses join", () => {
  const property = fc.property(growingProblem, ({ triggered, rounds }) => {
    const [solver] = solverWith(VARIABLES);
    const clauses: Literal[][] = [];
    for (const [due, given] of triggered) {
      const guarded = given.map((one) => [...one, not(due)]);
      clauses.push(...guarded);
      solver.whenTrue(due, () => guarded.forEach((one) => solver.addClause([...one])));
    }
    for (const { assumptions, added } of rounds) {
      let outcome = solver.solve(assumptions);
      for (const more of [...added, []]) {
        if (outcome.kind !== "model") break;
        const { model } = outcome;
        const demands = [...clauses, ...assumptions.map((one) => [one])];
        expect(demands.filter((one) => !one.some((each) => holds(model, each)))).toEqual([]);
        clauses.push(...more);
        for (const one of more) solver.addClause([...one]);
        outcome = solver.resume();
      }
      if (outcome.kind !== "core") continue;
      expect(assumptions).toEqual(expect.arrayContaining(outcome.core));
      expect(isSatisfiable([...clauses, ...outcome.core.map((one) => [one])])).toBe(false);
    }
  });
  fc.assert(property, { numRuns: Number(process.env.RANDOM_PROBLEMS ?? 2000) });
});

it("draws no conclusion from a clause that a backjump has left with two open literals", () => {
  const [solver, [early, late, follower, other, third]] = solverWith(5);
  solver.addImplication(late, other);
  solver.addImplication(late, third);
  expect(solver.solve([early, late], { propagateOnly: true }).kind).toBe("unknown");
  // It follows from the first level, so it is assigned again when the next clause undoes the second.
  solver.addImplication(early, follower);
  solver.addClause([not(other), not(follower), not(third)]);
  expect([follower, other, third].map((one) => solver.valueOf(one))).toEqual([1, 0, 0]);
});
