/* The dependencies of a node that is built. */
import { not, type Literal } from "../../sat/literal.ts";
import type { Need } from "../inputs/outline.ts";
import type { Dependencies } from "./dependencies.ts";
import { Reason, type Dependency } from "./dependency.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { impose } from "./impose.ts";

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
    const { node, problem } = this.owner;
    problem.rule(need.fact, [not(condition), active]);
    if (need.spec === need.name) return;
    for (const arc of arcs) {
      arc.to.whenEncoded(() => {
        const literal =
          arc.literal === active ? condition : problem.logic.and(condition, arc.literal);
        const spec = problem.inputs.specs.spec(need.spec);
        impose(arc.to, spec, need.fact, { literal, owner: node }, "dependent");
      });
    }
  }

  protected encodeCondition(): Literal {
    const { owner, need } = this;
    const { node, problem } = owner;
    if (need.when === "") return node.built;
    return problem.logic.and(node.built, owner.meets(need.condition));
  }
}

export const reasonFor = (owner: EncodedPackage, need: Need): Reason =>
  new BuildReason(owner, need);

/** What the compilers that the node may use would add to it: their runtimes, libc and the wrapper. */
export function injectedNeeds(
  { node, problem }: EncodedPackage,
  dependencies: Dependencies,
): Need[] {
  const needs: Need[] = [];
  for (const [compiler, injected] of problem.inventory.injected) {
    if (!dependencies.mayUse(compiler)) continue;
    for (const need of injected) {
      if (need.name !== node.name && need.languages.every((one) => dependencies.mayNeed(one)))
        needs.push(need);
    }
  }
  return needs;
}
