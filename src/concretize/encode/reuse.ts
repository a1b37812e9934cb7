import { FALSE, holds, not, type Literal, type Model } from "../../sat/literal.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { VersionSet } from "../../spec/version-set.ts";
import { valuesOn } from "../inputs/variant-values.ts";
import { LIBC } from "../languages.ts";
import type { EncodedPackage } from "./encoded-package.ts";

export interface Candidate {
  readonly spec: ConcreteSpec;
  /** The node is this spec. */
  readonly literal: Literal;
  readonly rank: number;
}

/** The choice of an existing spec for a node, which then fixes everything about it. */
export class Reuse {
  /** Best first. */
  readonly candidates: readonly Candidate[] = [];
  readonly #byHash: Map<string, Literal> | undefined;

  constructor(private readonly owner: EncodedPackage) {
    const { solver, inventory } = owner.problem;
    const table = owner.info.versions;
    const existing = inventory.candidatesOf(owner.node.name);
    if (existing.length === 0) return;
    const group = solver.newExclusiveGroup();
    const weightOf = (rank: number): number => table.entries[rank].weight;
    this.candidates = existing
      .map((spec) => ({ spec, rank: table.rankOf(spec.version) }))
      .sort((a, b) => weightOf(a.rank) - weightOf(b.rank))
      .map(({ spec, rank }) => ({ spec, rank, literal: solver.newMember(group) }));
    this.#byHash = new Map(this.candidates.map(({ spec, literal }) => [spec.hash, literal]));
  }

  get external(): Literal {
    return this.where(({ external }) => external !== undefined);
  }

  is(hash: string): Literal {
    return this.#byHash?.get(hash) ?? FALSE;
  }

  literalsWhere(wanted: (spec: ConcreteSpec) => boolean): Literal[] {
    return this.candidates.filter(({ spec }) => wanted(spec)).map(({ literal }) => literal);
  }

  where(wanted: (spec: ConcreteSpec) => boolean): Literal {
    if (this.candidates.length === 0) return FALSE;
    const literals = this.literalsWhere(wanted);
    return literals.length === this.candidates.length
      ? this.owner.node.reused
      : this.owner.problem.logic.any(literals);
  }

  hasSeveralValues(variant: string): boolean {
    for (const { spec } of this.candidates) if (valuesOn(spec, variant).length > 1) return true;
    return false;
  }

  hasRank(rank: number): boolean {
    const { solver } = this.owner.problem;
    return this.candidates.some(
      (candidate) => candidate.rank === rank && !solver.isFixed(not(candidate.literal)),
    );
  }

  specIn(model: Model): ConcreteSpec | undefined {
    return this.candidates.find(({ literal }) => holds(model, literal))?.spec;
  }

  encode(): void {
    if (this.candidates.length === 0) return;
    const { node, problem, versions, architecture } = this.owner;
    const { solver } = problem;
    const literals = this.candidates.map(({ literal }) => literal);
    solver.addClause([not(node.reused), ...literals]);
    const options = [...literals, node.built];
    problem.choose(node.present, options);
    for (const { spec, literal, rank } of this.candidates) {
      const implied = [
        node.reused,
        ...versions.boundsOf(rank),
        architecture.target.is(spec.target),
        architecture.system.is(spec.os),
      ];
      for (const consequence of implied) solver.addClause([not(literal), consequence]);
      solver.whenTrue(literal, () => this.#encodeDetails(spec, literal));
    }
    for (const other of problem.packagesNamed(node.name).slice(0, node.copy)) {
      other.whenEncoded(({ reuse }) => {
        for (const { spec, literal } of this.candidates)
          solver.addClause([not(literal), not(reuse.is(spec.hash))]);
      });
    }
  }

  /** A large store offers hundreds of candidates, of which the search tries few. */
  #encodeDetails(spec: ConcreteSpec, literal: Literal): void {
    const { node, problem, variants } = this.owner;
    for (const name of spec.variants.keys()) {
      for (const value of valuesOn(spec, name))
        problem.solver.addClause([not(literal), variants.hasValue(name, value)]);
    }
    // The runtime that new packages bring must be able to stand in for this one's.
    for (const edge of spec.edges) {
      if (
        !problem.inventory.isRuntimeEdge(edge) ||
        edge.virtuals.includes(LIBC) ||
        !edge.types.includes("link")
      )
        continue;
      const noOlder = VersionSet.parse(`${edge.spec.version}:`);
      for (const runtime of problem.packagesNamed(edge.spec.name)) {
        runtime.whenEncoded(({ versions }) =>
          problem.rule({ kind: "reusedDependencies", name: node.name, subject: spec }, [
            not(literal),
            not(runtime.present),
            versions.within(noOlder),
          ]),
        );
      }
    }
  }
}
