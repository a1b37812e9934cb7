import { FALSE, NONE, not, TRUE, type Literal } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import { BUILT, Criterion } from "../criteria.ts";
import { asksOnlyForVersion, isUnconstrained } from "../inputs/unconstrained.ts";
import type { Claim } from "./claim.ts";
import { guarded, type Cost } from "./costs.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { IsPossible, Problem } from "./problem.ts";
import type { Arc } from "./vertex.ts";
import type { VirtualNode } from "./virtual-node.ts";

/** One copy of a package. Until the search first includes it, it is no more than `present`. */
export class PackageNode {
  /** Its place among the problem's `vertices`. */
  readonly index: number;
  readonly present: Literal;
  readonly isRuntime: boolean;
  readonly incoming: Arc[] = [];
  /** Those of `incoming` that come from virtuals. */
  readonly provisions: (Arc & { readonly from: VirtualNode })[] = [];
  readonly outgoing: Arc[] = [];
  readonly claims: Claim[] = [];
  encoded: EncodedPackage | undefined;
  /** Whether `encode` has run. It leaves `encoded` unset for a package that cannot be in the graph. */
  isVisited = false;
  #built = NONE;
  #reused = FALSE;
  #waiting: ((encoded: EncodedPackage) => void)[] = [];
  #matches: Map<Spec, Literal> | undefined;

  constructor(
    readonly problem: Problem,
    readonly name: string,
    readonly copy: number,
  ) {
    this.index = problem.vertices.push(this) - 1;
    this.present = problem.solver.newVariable();
    this.isRuntime = problem.inventory.runtimes.has(name);
  }

  start(): void {
    this.problem.solver.whenTrue(this.present, () => this.encode());
  }

  /** present ↔ built ⊕ reused */
  get built(): Literal {
    if (this.#built === NONE) this.#encodeBuilt();
    return this.#built;
  }

  #encodeBuilt(): void {
    const { solver, inventory } = this.problem;
    this.#built = this.present;
    if (inventory.candidatesOf(this.name).length === 0) return;
    const group = solver.newExclusiveGroup();
    this.#built = solver.newMember(group);
    this.#reused = solver.newMember(group);
    solver.addClause([not(this.present), this.#built, this.#reused]);
    solver.addClause([not(this.#built), this.present]);
    solver.addClause([not(this.#reused), this.present]);
    if (inventory.injected.has(this.name)) this.problem.grounds.set(this.#built, this);
  }

  /** A compiler is built only if it is wanted as a package: neither languages nor runtimes allow it. */
  mayHold(isPossible: IsPossible): boolean {
    const allowsBuilding = ({ from }: Arc): boolean =>
      from instanceof PackageNode ? !from.isRuntime : !from.isLanguage;
    return (
      isPossible(this.problem.isRoot(this)) ||
      this.incoming.some(
        (arc) => allowsBuilding(arc) && isPossible(arc.from.present) && isPossible(arc.literal),
      )
    );
  }

  get reused(): Literal {
    return this.built === this.present ? FALSE : this.#reused;
  }

  /**
   * Where a per-node criterion counts: each offset to its priority, with what must hold of a
   * present node for it to count there.
   */
  get buckets(): [offset: number, guard: Literal][] {
    if (this.isRuntime) return [[0, TRUE]];
    return this.reused === FALSE
      ? [[BUILT, TRUE]]
      : [
          [BUILT, this.built],
          [0, this.reused],
        ];
  }

  /** Charges a per-node criterion, which may rank higher for a root. Returns what was charged if built. */
  charge(cost: Cost | undefined, priority: number | undefined, rootPriority = priority): Cost[] {
    if (cost === undefined) return [];
    const { problem } = this;
    const root = problem.isRoot(this);
    if (priority !== undefined && root === FALSE && this.reused === FALSE && !this.isRuntime) {
      problem.charge(this, priority + BUILT, cost);
      return [cost];
    }
    const roles: [number | undefined, Literal][] =
      priority === rootPriority
        ? [[priority, TRUE]]
        : [
            [priority, not(root)],
            [rootPriority, root],
          ];
    const ifBuilt: Cost[] = [];
    for (const [base, role] of roles) {
      if (base === undefined || role === FALSE) continue;
      for (const [offset, bucket] of this.buckets) {
        const share =
          role === TRUE && bucket === TRUE ? cost : guarded(problem.logic, cost, [role, bucket]);
        problem.charge(this, base + offset, share);
        if (share && bucket !== this.reused) ifBuilt.push(share);
      }
    }
    return ifBuilt;
  }

  /** Whether a cost of such a criterion that is not charged yet could still be borne, if built. */
  mayPay(priority: number, rootPriority: number): boolean {
    const { objective } = this.problem;
    const offset = this.isRuntime ? 0 : BUILT;
    return (
      objective.allowsNewCosts(priority + offset) || objective.allowsNewCosts(rootPriority + offset)
    );
  }

  whenEncoded(run: (encoded: EncodedPackage) => void): void {
    if (this.encoded) run(this.encoded);
    else this.#waiting.push(run);
  }

  /** Whether the node, if present, satisfies `spec`, whose name is not looked at. */
  matches(spec: Spec): Literal {
    if (this.encoded && asksOnlyForVersion(spec))
      return this.encoded.versions.within(spec.versions);
    let literal = (this.#matches ??= new Map<Spec, Literal>()).get(spec);
    if (literal === undefined) {
      literal = this.encoded ? this.encoded.match(spec) : this.#standIn(spec);
      this.#matches.set(spec, literal);
    }
    return literal;
  }

  encode(): void {
    if (this.isVisited) return;
    this.isVisited = true;
    const { problem, name } = this;
    // Once the number of builds is settled, a package that joins can only be reused.
    if (!this.isRuntime && !problem.objective.allowsNewCosts(Criterion.builds)) {
      problem.solver.addClause([not(this.built)]);
      if (this.reused === FALSE) return;
    }
    const info = problem.inventory.usablePackage(name);
    if (info === undefined)
      return problem.rule({ kind: "unknownPackage", name }, [not(this.present)]);
    const encoded = (this.encoded = problem.newEncoding(this, info));
    encoded.encodeRules();
    problem.encodedNodes.add(this);
    for (const run of this.#waiting.splice(0)) run(encoded);
  }

  /** A variable that takes the meaning of `matches` if the node is ever encoded. */
  #standIn(spec: Spec): Literal {
    if (isUnconstrained(spec)) return TRUE;
    const { solver, grounds } = this.problem;
    const standIn = solver.newVariable();
    this.#waiting.push((encoded) => {
      const literal = encoded.match(spec);
      solver.addImplication(standIn, literal);
      solver.addImplication(literal, standIn);
      grounds.set(standIn, { mayHold: (isPossible) => isPossible(literal) });
    });
    return standIn;
  }
}
