import { FALSE, holds, not, type Literal, type Model } from "../../sat/literal.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import type { PackageNode } from "./package-node.ts";
import type { Arc } from "./vertex.ts";

/** One reason for a dependency: a directive, an injected rule or an edge of a reused spec. */
export interface Reason {
  readonly types: readonly DependencyType[];
  /** Worked out on demand, because it may ask about other dependencies of the same node. */
  readonly condition: () => Literal;
  /** Whether the condition asks about dependencies, and so could be its own excuse. */
  readonly asksAboutEdges: boolean;
  /** Adds what the reason demands of the child at the end of `arc`. */
  readonly constrain: (arc: Arc, condition: Literal) => void;
  /** Adds the rule that, under the condition, the dependency exists. */
  readonly require: (condition: Literal, active: Literal) => void;
}

/** All that one node may need of one package or virtual. */
export class Dependency {
  /** Some reason holds. Then exactly one of the arcs does. */
  readonly active: Literal;
  /** One for each copy of the child. */
  readonly arcs: readonly Arc[];
  readonly reasons: Reason[] = [];
  readonly #conditions = new Map<Reason, Literal>();
  readonly #typed = new Map<readonly DependencyType[] | DependencyType, Literal>();

  constructor(
    readonly parent: PackageNode,
    readonly name: string,
  ) {
    const { problem } = parent;
    const { solver } = problem;
    const children = problem.verticesNamed(name).filter((child) => child !== parent);
    const group = children.length > 1 ? solver.newExclusiveGroup() : undefined;
    this.active = solver.newVariable();
    this.arcs = children.map((to) => ({
      from: parent,
      to,
      literal: group === undefined ? this.active : solver.newMember(group),
      dependency: this,
    }));
  }

  conditionOf(reason: Reason): Literal {
    let literal = this.#conditions.get(reason);
    if (literal === undefined) {
      // A condition that asks for this very dependency's types finds the reason not to hold.
      this.#conditions.set(reason, FALSE);
      this.#conditions.set(reason, (literal = reason.condition()));
    }
    return literal;
  }

  /** Whether the dependency has one of these types. */
  hasType(types: readonly DependencyType[] | DependencyType): Literal {
    let literal = this.#typed.get(types);
    if (literal === undefined) {
      const matching = this.reasons.filter((reason) =>
        reason.types.some((type) => types.includes(type)),
      );
      literal =
        matching.length === this.reasons.length
          ? this.active
          : this.parent.problem.logic.any(matching.map((reason) => this.conditionOf(reason)));
      this.#typed.set(types, literal);
    }
    return literal;
  }

  /** The same for a dependency that a model has, without making a literal. */
  hasTypeIn(model: Model, types: readonly DependencyType[]): boolean {
    const matching = this.reasons.filter((reason) =>
      reason.types.some((type) => types.includes(type)),
    );
    return (
      matching.length === this.reasons.length ||
      matching.some((reason) => holds(model, this.conditionOf(reason)))
    );
  }

  encode(): void {
    const { parent, active, arcs } = this;
    const { problem } = parent;
    const { solver, grounds } = problem;
    const conditions = this.reasons.map((reason) => this.conditionOf(reason));
    problem.rule({ kind: "onlyDependency", name: parent.name, subject: this.name }, [
      not(active),
      ...conditions,
    ]);
    solver.addClause([not(active), parent.present]);
    grounds.set(active, (isPossible) => conditions.some(isPossible));
    this.reasons.forEach((reason, index) => reason.require(conditions[index], active));
    const literals = arcs.map(({ literal }) => literal);
    for (const literal of literals)
      if (literal !== active) solver.addClause([not(literal), active]);
    if (solver.isFixed(not(active))) return;
    if (literals[0] !== active) {
      solver.addClause([not(active), ...literals]);
      problem.choose(active, literals);
    }
    for (const arc of arcs) {
      if (arc.literal !== active) grounds.set(arc.literal, (isPossible) => isPossible(active));
      solver.addClause([not(arc.literal), arc.to.present]);
      parent.outgoing.push(arc);
      arc.to.incoming.push(arc);
      arc.to.whenEncoded(() => {
        this.reasons.forEach((reason, index) => {
          if (conditions[index] !== FALSE) reason.constrain(arc, conditions[index]);
        });
        problem.arcs.add(arc);
      });
    }
  }
}
