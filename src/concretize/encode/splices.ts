/* `concretizer:splice:automatic`: a reused node may take a dependency that `can_splice` vouches for. */
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Criterion } from "../criteria.ts";
import { replacementConditions } from "../inputs/splice-rules.ts";
import { costOfOptions } from "./costs.ts";
import type { EncodedPackage } from "./encoded-package.ts";

export class Splices {
  /** Holds if the node is reused, but something that it loads, at any depth, is swapped. */
  readonly rewired: Literal;

  constructor(private readonly owner: EncodedPackage) {
    const { problem, reuse } = owner;
    const isPossible = problem.inputs.policy.splicesAutomatically && reuse.candidates.length > 0;
    this.rewired = isPossible ? problem.solver.newVariable() : FALSE;
  }

  /** Whether the node can stand in for `old`. */
  canReplace(old: ConcreteSpec): Literal {
    const { node, info, problem } = this.owner;
    const conditions = replacementConditions(info.recipe, old, problem.inputs);
    return problem.logic.any(conditions.map((condition) => node.matches(condition)));
  }

  encode(): void {
    const { node, problem, reuse } = this.owner;
    if (this.rewired === FALSE) return;
    problem.solver.addClause([not(this.rewired), not(reuse.external)]);
    const cost = costOfOptions(problem.logic, [{ when: [this.rewired], weight: 1 }]);
    problem.charge(node, Criterion.splices, cost);
  }
}
