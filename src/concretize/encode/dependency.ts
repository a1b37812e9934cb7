import { FALSE, NONE, not, wasTrue, type Literal, type Model } from "../../sat/literal.ts";
import { ANY_TYPE, type TypeSet } from "../../spec/type-set.ts";
import type { DependencyRule } from "../inputs/outline.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { IsPossible } from "./problem.ts";
import type { Arc, Vertex } from "./vertex.ts";
import { VirtualNode } from "./virtual-node.ts";

/** One reason for a dependency: a directive, an injected rule or an edge of a reused spec. */
export abstract class Reason {
  #condition = NONE;

  constructor(
    readonly name: string,
    readonly types: TypeSet,
  ) {}

  /** Worked out on demand, because it may ask about other dependencies of the same node. */
  get condition(): Literal {
    if (this.#condition === NONE) {
      // A condition that asks for this very dependency's types finds the reason not to hold.
      this.#condition = FALSE;
      this.#condition = this.encodeCondition();
    }
    return this.#condition;
  }

  /** Whether the condition has been worked out, and is this literal. */
  isKnownToBe(literal: Literal): boolean {
    return this.#condition === literal;
  }

  /** Whether the condition asks about dependencies and so could be its own cause. */
  abstract get asksAboutEdges(): boolean;

  /** Adds the rules that, under the condition, the dependency exists and its child is as demanded. */
  abstract encode(dependency: Dependency): void;

  protected abstract encodeCondition(): Literal;
}

const isUnconditional = ({ when }: DependencyRule): boolean => when === "";
const joinTypes = (set: TypeSet, { types }: Reason | DependencyRule): TypeSet => set | types;
const meetTypes = (set: TypeSet, { types }: Reason | DependencyRule): TypeSet => set & types;

/** All that one node may need of one package or virtual. */
export class Dependency {
  /** Some reason holds. Then exactly one of the arcs does. */
  readonly active: Literal;
  /** One for each copy of the child. */
  readonly arcs: readonly Arc[];
  /** Without those of the rules that wait. */
  readonly reasons: Reason[];
  /** Whether `update` is due. */
  hasChanged = false;
  /** The types that some rule or reason has, and those that all have. */
  readonly #possibleTypes: TypeSet;
  readonly #commonTypes: TypeSet;
  #encodedReasons = NONE;
  #typed: Map<TypeSet, Literal> | undefined;

  constructor(
    readonly owner: EncodedPackage,
    readonly name: string,
    readonly rules: readonly DependencyRule[],
    others: readonly Reason[] = [],
  ) {
    const { node, problem } = owner;
    const { solver } = problem;
    const copies = problem.verticesNamed(name);
    const children = name === node.name ? copies.filter((child) => child !== node) : copies;
    const group = children.length > 1 ? solver.newExclusiveGroup() : undefined;
    this.#possibleTypes = rules.reduce(joinTypes, others.reduce(joinTypes, 0));
    this.#commonTypes = rules.reduce(meetTypes, others.reduce(meetTypes, ANY_TYPE));
    const isAlwaysNeeded =
      node.reused === FALSE &&
      !problem.isExplaining &&
      (rules.some(isUnconditional) || others.some((reason) => reason.isKnownToBe(node.present)));
    this.active = isAlwaysNeeded ? node.present : solver.newVariable();
    this.reasons = others.slice();
    this.arcs = children.map((to) => this.#addArc(to, group));
  }

  /** Whether the dependency has one of these types. */
  hasType(types: TypeSet): Literal {
    if (this.#alwaysHas(types)) return this.active;
    if (!this.mayHaveType(types)) return FALSE;
    let literal = (this.#typed ??= new Map<TypeSet, Literal>()).get(types);
    if (literal === undefined) {
      for (const rule of this.rules) if (rule.types & types) this.owner.rules.encodeNow(rule);
      const conditions: Literal[] = [];
      for (const reason of this.reasons)
        if (reason.types & types) conditions.push(reason.condition);
      this.#typed.set(types, (literal = this.owner.problem.logic.any(conditions)));
    }
    return literal;
  }

  /** The same for a dependency that a model has, without making a literal. */
  hasTypeIn(model: Model, types: TypeSet): boolean {
    return this.#alwaysHas(types) || (this.typesIn(model) & types) !== 0;
  }

  typesIn(model: Model): TypeSet {
    let types = 0;
    for (let index = 0; index < this.reasons.length; index++)
      if (wasTrue(model, this.reasons[index].condition)) types |= this.reasons[index].types;
    return types;
  }

  mayHaveType(types: TypeSet): boolean {
    return (this.#possibleTypes & types) !== 0;
  }

  /** For `active` and each arc. */
  mayHold(isPossible: IsPossible, literal: Literal): boolean {
    return literal === this.active ? this.#causes().some(isPossible) : isPossible(this.active);
  }

  /** Encodes the reasons that are new, and says again what can be a reason. */
  update(): void {
    const { owner, active, reasons } = this;
    const { node, problem } = owner;
    const isNew = this.#encodedReasons === NONE;
    if (isNew) this.#encodedReasons = 0;
    while (this.#encodedReasons < reasons.length) {
      const reason = reasons[this.#encodedReasons++];
      if (reason.condition !== FALSE) reason.encode(this);
    }
    if (active !== node.present) {
      const fact = { kind: "onlyDependency", name: node.name, subject: this.name } as const;
      const causes = this.#causes();
      if (!causes.includes(node.present)) problem.rule(fact, [not(active), ...causes]);
    }
    if (isNew) this.#encodeArcs();
  }

  /** The conditions of the reasons, and the guards of the rules that wait. */
  #causes(): Literal[] {
    const causes = this.reasons.map(({ condition }) => condition);
    for (let index = 0; index < this.rules.length; index++) {
      const guard = this.owner.rules.guardOf(this.rules[index]);
      if (guard !== FALSE && guard !== causes.at(-1)) causes.push(guard);
    }
    return causes;
  }

  #alwaysHas(types: TypeSet): boolean {
    if (this.#commonTypes & types) return true;
    if (!this.mayHaveType(types)) return false;
    const hasAny = (one: Reason | DependencyRule): boolean => (one.types & types) !== 0;
    return this.rules.every(hasAny) && this.reasons.every(hasAny);
  }

  #addArc(to: Vertex, group: number | undefined): Arc {
    const { node, problem } = this.owner;
    const literal = group === undefined ? this.active : problem.solver.newMember(group);
    const arc = { from: node, to, literal, isListed: false, dependency: this };
    node.outgoing.push(arc);
    to.incoming.push(arc);
    return arc;
  }

  #encodeArcs(): void {
    const { owner, active, arcs } = this;
    const { node, problem } = owner;
    const { solver, grounds } = problem;
    if (active !== node.present) {
      solver.addImplication(active, node.present);
      grounds.set(active, this);
    }
    if (arcs.length !== 1) this.#encodeChoiceOfCopy();
    if (solver.isFixed(not(active))) return;
    for (let copy = 0; copy < arcs.length; copy++)
      solver.addImplication(arcs[copy].literal, arcs[copy].to.present);
    for (let copy = 0; copy < arcs.length; copy++) this.#listWhenTaken(arcs[copy]);
  }

  #encodeChoiceOfCopy(): void {
    const { active } = this;
    const { problem } = this.owner;
    const literals = this.arcs.map(({ literal }) => literal);
    for (let copy = 0; copy < literals.length; copy++) {
      problem.solver.addImplication(literals[copy], active);
      problem.grounds.set(literals[copy], this);
    }
    problem.solver.addClause([not(active)].concat(literals));
    problem.choose(active, literals);
  }

  #listWhenTaken(arc: Arc): void {
    this.owner.problem.solver.whenTrue(arc.literal, () => this.#list(arc));
  }

  /** The rules about an arc bind only where it is taken, and most arcs to second copies never are. */
  #list(arc: Arc): void {
    const { node, problem, dependencies } = this.owner;
    const { to } = arc;
    if (!(to instanceof VirtualNode)) {
      return to.whenEncoded((encoded) => {
        // Longer cycles are found in a model, but Python's build tools form this one in every solve.
        const back = encoded.dependencies.knownArcTo(node);
        if (back && !problem.isExplaining)
          problem.solver.addTernary(not(arc.literal), not(back.literal), FALSE);
        problem.listArc(arc);
        dependencies.listEdgeTo(to);
      });
    }
    const itself = to.arcTo(node);
    if (itself) {
      const subject = `${node.name} → ${node.name}`;
      problem.rule({ kind: "cycle", name: node.name, subject }, [
        not(arc.literal),
        not(itself.literal),
      ]);
    }
    problem.listArc(arc);
    to.triedProviders.observe((provider) => dependencies.listEdgeTo(provider));
  }
}
