import { NONE, not, type Literal } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import type { PackageNode } from "./package-node.ts";
import type { IsPossible } from "./problem.ts";
import type { Vertex } from "./vertex.ts";

export interface Cause {
  readonly literal: Literal;
  /** Whose rule it is. A cause counts only while its owner is part of the graph. */
  readonly owner?: Vertex;
  /** What must be possible for the cause to be, when `literal` also depends on its own effect. */
  readonly ground?: Literal;
}

/**
 * "Some rule sets this on the node": true exactly when one of its causes is. Dependents that are
 * not encoded yet may add causes, so the clause that demands one waits until a model needs it.
 */
export class Claim {
  readonly causes: Cause[] = [];
  #literal = NONE;

  /** `topic` names the variant or kind of flags; `isSetBy` recognises a constraint on the node that would be a cause. */
  constructor(
    readonly node: PackageNode,
    readonly topic: string,
    readonly isSetBy: (spec: Spec) => boolean,
  ) {}

  get literal(): Literal {
    if (this.#literal !== NONE) return this.#literal;
    const { solver, grounds } = this.node.problem;
    this.#literal = solver.newVariable();
    this.node.claims.push(this);
    grounds.set(this.#literal, this);
    for (const cause of this.causes) solver.addImplication(cause.literal, this.#literal);
    return this.#literal;
  }

  mayHold(isPossible: IsPossible): boolean {
    const { solver } = this.node.problem;
    return this.causes.some(
      ({ literal, owner, ground = literal }) =>
        !solver.isFixed(not(literal)) &&
        (!owner || isPossible(owner.present)) &&
        isPossible(ground),
    );
  }

  add(cause: Cause): void {
    this.causes.push(cause);
    if (this.#literal !== NONE)
      this.node.problem.solver.addImplication(cause.literal, this.#literal);
  }
}
