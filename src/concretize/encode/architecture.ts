import { FALSE, holds, TRUE, type Literal, type Model } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import { targetSatisfies } from "../../spec/targets.ts";
import { Criterion } from "../criteria.ts";
import { costOfOptions, type Cost } from "./costs.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { PackageNode } from "./package-node.ts";
import type { Problem } from "./problem.ts";

/** Exactly one of some names, the best first. It is chosen for an absent node too. */
class OneOf {
  readonly names: readonly string[];
  readonly literals: readonly Literal[];

  constructor(
    private readonly problem: Problem,
    private readonly order: readonly string[],
    only?: string,
  ) {
    const names = (this.names = only !== undefined && order.includes(only) ? [only] : order);
    const { solver } = problem;
    this.literals = [TRUE];
    if (names.length === 1) return;
    const group = solver.newExclusiveGroup();
    this.literals = names.map(() => solver.newMember(group));
    solver.addClause([...this.literals]);
  }

  is(name: string): Literal {
    return this.literals[this.names.indexOf(name)] ?? FALSE;
  }

  where(wanted: (name: string) => boolean): Literal {
    const options = this.literals.filter((_, index) => wanted(this.names[index]));
    return options.length === this.names.length ? TRUE : this.problem.logic.any(options);
  }

  nameIn(model: Model): string {
    if (this.names.length === 1) return this.names[0];
    return this.names[this.literals.findIndex((literal) => holds(model, literal))];
  }

  /** The chosen name's place in the order. */
  weight(node: PackageNode): Cost | undefined {
    if (this.names.length === 1 && this.names[0] === this.order[0]) return undefined;
    // An absent node can avoid the cost by another name, if there is one.
    const present = this.names.length === 1 ? node.present : TRUE;
    return costOfOptions(
      this.problem.logic,
      this.literals.map((literal, index) => ({
        when: [literal, present],
        weight: this.order.indexOf(this.names[index]),
      })),
    );
  }
}

/** Sites often require one target of everything, which leaves nothing to choose. */
function requiredTarget({ info }: EncodedPackage): string | undefined {
  return info.requirements.find(
    ({ kind, when, members }) =>
      kind === "one_of" && !when && members.length === 1 && members[0].target !== undefined,
  )?.members[0].target;
}

/** A node's operating system and target. The platform is always the host's. */
export class Architecture {
  readonly system: OneOf;
  readonly target: OneOf;

  constructor(private readonly owner: EncodedPackage) {
    const { problem, reuse } = owner;
    const { buildableSystems, targets } = problem.inventory;
    const existing = reuse.candidates.map(({ spec }) => spec);
    this.system = new OneOf(
      problem,
      existing.length === 0
        ? buildableSystems
        : [
            ...new Set([
              ...buildableSystems,
              ...existing
                .map(({ os }) => os)
                .sort()
                .reverse(),
            ]),
          ],
    );
    const known =
      existing.length === 0
        ? targets
        : [...new Set([...targets, ...existing.map(({ target }) => target)])];
    this.target = new OneOf(
      problem,
      known,
      problem.isExplaining ? undefined : requiredTarget(owner),
    );
  }

  matches({ platform, os, target }: Spec): Literal {
    if ((platform ?? os ?? target) === undefined) return TRUE;
    const { logic, inputs } = this.owner.problem;
    if (platform !== undefined && platform !== "*" && platform !== inputs.host.platform)
      return FALSE;
    return logic.and(
      os === undefined || os === "*" ? TRUE : this.system.is(os),
      target === undefined ? TRUE : this.target.where((name) => this.#satisfies(name, target)),
    );
  }

  #satisfies(name: string, target: string): boolean {
    if (name === target) return true;
    return this.owner.problem.inputs.specs.derived.once(`target=${target}`, name, () =>
      targetSatisfies(name, target),
    );
  }

  encode(): void {
    const { node, problem } = this.owner;
    const { solver, inventory } = problem;
    const { system, target } = this;
    // Only an existing spec brings other names.
    if (node.reused !== FALSE) {
      solver.addImplication(
        node.built,
        system.where((name) => inventory.buildableSystems.includes(name)),
      );
      solver.addImplication(
        node.built,
        target.where((name) => inventory.targets.includes(name)),
      );
    }
    if (system.names.length > 1) problem.choose(node.built, system.literals);
    if (target.names.length > 1) problem.choose(node.built, target.literals);
    node.charge(system.weight(node), Criterion.operatingSystems);
    if (node.isRuntime) problem.charge(node, Criterion.runtimeTargets, target.weight(node));
    else node.charge(target.weight(node), Criterion.targets);
  }
}
