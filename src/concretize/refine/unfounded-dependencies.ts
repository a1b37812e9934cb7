/* `depends_on("x@2", when="^x")` must not be the reason that x is there. */
import { FALSE, holds, not, wasTrue, type Literal, type Model } from "../../sat/literal.ts";
import type { Logic } from "../../sat/logic.ts";
import type { Dependency, Reason } from "../encode/dependency.ts";
import type { EncodedPackage } from "../encode/encoded-package.ts";

const inputsOf = (logic: Logic, gate: Literal): Literal[] =>
  Array.from({ length: logic.inputCount(gate) }, (_, index) => logic.inputAt(gate, index));

function holdsWithout(
  logic: Logic,
  model: Model,
  literal: Literal,
  removed: ReadonlySet<Literal>,
): boolean {
  if (literal & 1) return !holdsWithout(logic, model, not(literal), removed);
  if (removed.has(literal)) return false;
  if (logic.inputCount(literal) === 0) return holds(model, literal);
  return inputsOf(logic, literal).every((input) => holdsWithout(logic, model, input, removed));
}

function rebuiltWithout(logic: Logic, literal: Literal, removed: ReadonlySet<Literal>): Literal {
  if (literal & 1) return not(rebuiltWithout(logic, not(literal), removed));
  if (removed.has(literal)) return FALSE;
  const inputs = inputsOf(logic, literal);
  const rebuilt = inputs.map((input) => rebuiltWithout(logic, input, removed));
  return rebuilt.every((input, index) => input === inputs[index]) ? literal : logic.all(rebuilt);
}

const literalsOf = (dependencies: readonly Dependency[]): Set<Literal> =>
  new Set(
    dependencies.flatMap(({ active, arcs }) => [active, ...arcs.map(({ literal }) => literal)]),
  );

/** Adds clauses against dependencies that only hold each other up. Returns whether there were any. */
export function refuteUnfoundedDependencies(
  { node, problem, dependencies, rules, outline }: EncodedPackage,
  model: Model,
): boolean {
  const { logic } = problem;
  // What a compiler injects cannot be the reason for that compiler, unless a recipe makes it so.
  if (!outline.mayBeCircular) return false;
  const isSuspect = (reason: Reason): boolean =>
    reason.asksAboutEdges && wasTrue(model, reason.condition);
  const isSound = (reason: Reason): boolean =>
    !reason.asksAboutEdges && wasTrue(model, reason.condition);
  let suspects: Dependency[] = [];
  for (const dependency of dependencies.all) {
    if (dependency.active === node.present || !holds(model, dependency.active)) continue;
    if (dependency.reasons.some(isSuspect) && !dependency.reasons.some(isSound))
      suspects.push(dependency);
  }
  for (let count = -1; suspects.length > 0 && suspects.length !== count;) {
    count = suspects.length;
    const removed = literalsOf(suspects);
    suspects = suspects.filter((dependency) =>
      dependency.reasons.every((reason) => {
        const { condition } = reason;
        return !wasTrue(model, condition) || !holdsWithout(logic, model, condition, removed);
      }),
    );
  }
  for (const suspect of suspects) for (const rule of suspect.rules) rules.encodeNow(rule);
  const removed = literalsOf(suspects);
  const outside = suspects.flatMap((dependency) =>
    dependency.reasons.map((reason) => rebuiltWithout(logic, reason.condition, removed)),
  );
  const refuted = suspects.filter(({ name, active }) =>
    problem.refute({ kind: "onlyDependency", name: node.name, subject: name }, () => [
      not(active),
      ...outside,
    ]),
  );
  return refuted.length > 0;
}
