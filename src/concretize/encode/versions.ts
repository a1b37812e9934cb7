import { FALSE, holds, NONE, not, TRUE, type Literal, type Model } from "../../sat/literal.ts";
import type { VersionSet } from "../../spec/version-set.ts";
import { Criterion } from "../criteria.ts";
import {
  acceptsCommit,
  type RankInterval,
  type VersionEntry,
  type VersionTable,
} from "../inputs/version-table.ts";
import { costOfOptions, type Cost } from "./costs.ts";
import type { EncodedPackage } from "./encoded-package.ts";

/**
 * A node's version, as one literal "the rank is at least r" for each rank, so that any range is two
 * bounds. An absent node has a version too, which nothing constrains.
 */
export class Versions {
  /** The version's place in the order of preference; undefined when there is only one. */
  readonly weight: Cost | undefined;
  readonly #table: VersionTable;
  readonly #atLeast: Literal[] = [TRUE];
  readonly #sets = new Map<string, Literal>();
  #chargedIfBuilt: Cost[] = [];

  constructor(private readonly owner: EncodedPackage) {
    const { solver } = owner.problem;
    const { entries, preferred } = (this.#table = owner.info.versions);
    for (let rank = 1; rank < entries.length; rank++) {
      this.#atLeast.push(solver.newVariable());
      solver.addClause([not(this.#atLeast[rank]), this.#atLeast[rank - 1]]);
    }
    this.#atLeast.push(FALSE);
    if (preferred.length < 2) return;
    const literals: Literal[] = [];
    this.weight = {
      steps: preferred.slice(1).map((_, index) => index + 1),
      atLeast: (index) => (literals[index] ??= not(this.where(({ weight }) => weight <= index))),
      made: literals,
      costIn: (model) => this.entryIn(model).weight,
    };
  }

  within(versions: VersionSet): Literal {
    return versions.isAny ? TRUE : this.#among(this.#table.intervalsIn(versions));
  }

  where(wanted: (entry: VersionEntry) => boolean): Literal {
    return this.#among(this.#table.intervalsWhere(wanted));
  }

  /** The two literals that together fix the rank. */
  boundsOf(rank: number): [Literal, Literal] {
    return [this.#atLeast[rank], not(this.#atLeast[rank + 1])];
  }

  entryIn(model: Model): VersionEntry {
    return this.#table.entries[this.#rankIn(model)];
  }

  /** `isChosen` says that the node has this value of the variant `commit`. */
  encodeCommit(commit: string, isChosen: Literal): void {
    const { node, problem } = this.owner;
    const fitting = this.where((entry) => acceptsCommit(entry, commit));
    const fact = { kind: "commit", name: node.name, subject: commit } as const;
    problem.rule(fact, [not(isChosen), node.reused, fitting]);
  }

  encode(): void {
    const { node, problem } = this.owner;
    const { name, built } = node;
    const buildable = this.where(({ hasSource }) => hasSource);
    problem.rule({ kind: "noSource", name }, [not(built), buildable]);
    if (problem.setting.policy.requiresChecksums) {
      const unverifiable = this.where(({ lacksChecksum }) => lacksChecksum);
      problem.rule({ kind: "noChecksum", name }, [not(built), not(unverifiable)]);
    }
    const deprecated = this.where(({ declaration }) => declaration?.deprecated === true);
    if (!problem.setting.policy.allowsDeprecated)
      problem.rule({ kind: "deprecated", name }, [not(built), not(deprecated)]);
    problem.solver.addChoice(built, () => this.#choose());
    if (node.isRuntime) problem.charge(node, Criterion.runtimeVersions, this.weight);
    const priority = node.isRuntime ? undefined : Criterion.versions;
    this.#chargedIfBuilt = node.charge(this.weight, priority, Criterion.rootVersions);
    if (!problem.setting.policy.allowsDeprecated && node.reused === FALSE) return;
    const when = [deprecated, node.present, not(this.owner.reuse.external)];
    const penalty = (weight: number): Cost | undefined =>
      costOfOptions(problem.logic, [{ when, weight }]);
    node.charge(penalty(1), Criterion.deprecated);
    node.charge(penalty(this.#table.preferred.length), priority, Criterion.rootVersions);
  }

  #among(intervals: readonly RankInterval[]): Literal {
    const key = intervals.join();
    let literal = this.#sets.get(key);
    if (literal !== undefined) return literal;
    const { logic, grounds } = this.owner.problem;
    literal = logic.any(
      intervals.map(([start, end]) => logic.and(this.#atLeast[start], not(this.#atLeast[end]))),
    );
    this.#sets.set(key, literal);
    if (literal !== TRUE && literal !== FALSE)
      grounds.set(literal, () => this.#isAttainable(intervals));
    return literal;
  }

  #isAttainable(intervals: readonly RankInterval[]): boolean {
    const { solver } = this.owner.problem;
    return intervals.some(([start, end]) => {
      for (let rank = start; rank < end; rank++) {
        if (this.boundsOf(rank).some((bound) => solver.isFixed(not(bound)))) continue;
        const { isListed, weight } = this.#table.entries[rank];
        if ((isListed && this.#isAffordable(weight)) || this.owner.reuse.hasRank(rank)) return true;
      }
      return false;
    });
  }

  /** Whether the costs settled so far leave room for building a version of this weight. */
  #isAffordable(weight: number): boolean {
    const { solver } = this.owner.problem;
    const isForbidden = (cost: Cost): boolean =>
      cost.made.some((literal, index) => index < weight && solver.isFixed(not(literal)));
    return this.#chargedIfBuilt.length === 0 || !this.#chargedIfBuilt.every(isForbidden);
  }

  #rankIn(model: Model): number {
    let low = 0;
    for (let high = this.#atLeast.length - 1; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (holds(model, this.#atLeast[middle])) low = middle;
      else high = middle;
    }
    return low;
  }

  #choose(): Literal {
    const { solver, guide } = this.owner.problem;
    const isOpen = (rank: number): boolean =>
      solver.valueOf(this.#atLeast[rank]) >= 0 && solver.valueOf(this.#atLeast[rank + 1]) <= 0;
    const previous =
      guide && holds(guide, this.owner.node.present) ? this.#rankIn(guide) : undefined;
    const rank =
      previous !== undefined && isOpen(previous) ? previous : this.#table.preferred.find(isOpen);
    if (rank === undefined) return NONE;
    // The upper bound first: a range that the lower one ran into would push the version up.
    return this.boundsOf(rank).findLast((bound) => solver.valueOf(bound) === 0) ?? NONE;
  }
}
