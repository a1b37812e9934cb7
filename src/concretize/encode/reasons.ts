/* The dependencies of a node that is built. */
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import type { Need } from "../inputs/outline.ts";
import { Reason, type Dependency } from "./dependency.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { impose } from "./impose.ts";
import type { Arc } from "./vertex.ts";

/** An absent node has no variants. */
function impliesPresence({ variants }: Spec): boolean {
  if (variants.size === 0) return false;
  for (const { propagate } of variants.values()) if (!propagate) return true;
  return false;
}

class BuildReason extends Reason {
  constructor(
    private readonly owner: EncodedPackage,
    private readonly need: Need,
  ) {
    super(need.name, need.types);
  }

  get asksAboutEdges(): boolean {
    return this.need.condition.edges.length > 0;
  }

  encode({ active, arcs }: Dependency): void {
    const { condition, need } = this;
    const { problem } = this.owner;
    if (condition !== active) problem.rule(need.fact, [not(condition), active]);
    if (need.spec !== need.name) for (const arc of arcs) this.#constrain(arc, active);
  }

  #constrain({ to, literal: taken }: Arc, active: Literal): void {
    const { condition, need } = this;
    const { node, problem } = this.owner;
    const constrain = (): void =>
      to.whenEncoded(() => {
        const literal = taken === active ? condition : problem.logic.and(condition, taken);
        const spec = problem.inputs.specs.spec(need.spec);
        impose(to, spec, need.fact, { literal, owner: node }, "dependent");
      });
    // What a rule sets must be known before the search chooses, but a version need not be.
    if (to.copy === 0 || need.setsSomething) constrain();
    else problem.solver.whenTrue(taken, constrain);
  }

  protected encodeCondition(): Literal {
    const { owner, need } = this;
    const { node, problem } = owner;
    if (need.when === "") return node.built;
    const meets = owner.meets(need.condition);
    return node.reused === FALSE && impliesPresence(need.condition)
      ? meets
      : problem.logic.and(node.built, meets);
  }
}

export const reasonFor = (owner: EncodedPackage, need: Need): Reason =>
  new BuildReason(owner, need);
