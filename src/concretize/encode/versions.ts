import {
  FALSE,
  holds,
  NONE,
  not,
  TRUE,
  wasTrue,
  type Literal,
  type Model,
} from "../../sat/literal.ts";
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
 * A node's version, as literals "the rank is at least r", so that any range is two bounds. Only the
 * bounds that something asks for exist. An absent node has a version too, which nothing constrains.
 */
export class Versions {
  /** The version's place in the order of preference; undefined when there is only one. */
  readonly weight: Cost | undefined;
  readonly #table: VersionTable;
  /** The ranks that have a literal, rising, and those literals. */
  readonly #ranks: number[];
  readonly #literals: Literal[] = [TRUE, FALSE];
  readonly #sets = new Map<readonly RankInterval[], Literal>();
  #chargedIfBuilt: Cost[] = [];

  constructor(private readonly owner: EncodedPackage) {
    const table = (this.#table = owner.info.versions);
    // A package without versions still has one rank, which no rule allows.
    this.#ranks = [0, Math.max(1, table.entries.length)];
    if (table.preferred.length < 2) return;
    const literals: Literal[] = [];
    this.weight = {
      steps: table.weights,
      atLeast: (index) => (literals[index] ??= not(this.upTo(index))),
      made: literals,
      costIn: (model) => this.entryIn(model).weight,
    };
  }

  /** The version's weight is this or less. */
  upTo(limit: number): Literal {
    return this.#known(limit, ({ weight }) => weight <= limit);
  }

  within(versions: VersionSet): Literal {
    return versions.isAny ? TRUE : this.#among(this.#table.intervalsIn(versions));
  }

  where(wanted: (entry: VersionEntry) => boolean): Literal {
    return this.#among(this.#table.intervalsWhere(wanted));
  }

  atRanks(ranks: readonly number[]): Literal {
    const { entries } = this.#table;
    return this.#known(`ranks ${ranks.join()}`, (entry) =>
      ranks.some((rank) => entries[rank] === entry),
    );
  }

  /** The two literals that together fix the rank. */
  boundsOf(rank: number): [Literal, Literal] {
    return [this.#atLeast(rank), not(this.#atLeast(rank + 1))];
  }

  /** The most preferred rank that the search has not ruled out at present. */
  bestOpenRank(except?: readonly number[]): number | undefined {
    const { start, end } = this.#interval(false);
    for (const rank of this.#table.preferred)
      if (rank >= start && rank < end && !except?.includes(rank)) return rank;
    return undefined;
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
    const buildable = this.#known("source", ({ hasSource }) => hasSource);
    problem.rule({ kind: "noSource", name }, [not(built), buildable]);
    if (problem.inputs.policy.requiresChecksums) {
      const unverifiable = this.where(({ lacksChecksum }) => lacksChecksum);
      problem.rule({ kind: "noChecksum", name }, [not(built), not(unverifiable)]);
    }
    const deprecated = this.#known(
      "deprecated",
      ({ declaration }) => declaration?.deprecated === true,
    );
    if (!problem.inputs.policy.allowsDeprecated)
      problem.rule({ kind: "deprecated", name }, [not(built), not(deprecated)]);
    problem.solver.addChoice(built, () => this.#choose());
    if (node.isRuntime) problem.charge(node, Criterion.runtimeVersions, this.weight);
    const priority = node.isRuntime ? undefined : Criterion.versions;
    this.#chargedIfBuilt = node.charge(this.weight, priority, Criterion.rootVersions);
    if (!problem.inputs.policy.allowsDeprecated && node.reused === FALSE) return;
    const when = [deprecated, node.present, not(this.owner.reuse.external)];
    const penalty = (weight: number): Cost | undefined =>
      costOfOptions(problem.logic, [{ when, weight }]);
    node.charge(penalty(1), Criterion.deprecated);
    node.charge(penalty(this.#table.preferred.length), priority, Criterion.rootVersions);
  }

  #atLeast(rank: number): Literal {
    const ranks = this.#ranks;
    const literals = this.#literals;
    let place = 0;
    while (ranks[place] < rank) place++;
    if (ranks[place] === rank) return literals[place];
    const { solver } = this.owner.problem;
    const literal = solver.newVariable();
    solver.addImplication(literal, literals[place - 1]);
    solver.addImplication(literals[place], literal);
    for (let later = ranks.length; later > place; later--) {
      ranks[later] = ranks[later - 1];
      literals[later] = literals[later - 1];
    }
    ranks[place] = rank;
    literals[place] = literal;
    return literal;
  }

  /** The ranks that the bounds leave open: in every model, or in the search's present state. */
  #interval(isForGood: boolean): { start: number; end: number } {
    const { solver } = this.owner.problem;
    let start = 0;
    for (let place = 1; ; place++) {
      const literal = this.#literals[place];
      const value = isForGood ? solver.fixedValueOf(literal) : solver.valueOf(literal);
      if (value < 0) return { start, end: this.#ranks[place] };
      if (value > 0) start = this.#ranks[place];
    }
  }

  #known(key: string | number, wanted: (entry: VersionEntry) => boolean): Literal {
    return this.#among(this.#table.intervalsWhere(wanted, key));
  }

  #among(intervals: readonly RankInterval[]): Literal {
    if (intervals.length === 0) return FALSE;
    return this.#sets.get(intervals) ?? this.#encodeAmong(intervals);
  }

  #encodeAmong(intervals: readonly RankInterval[]): Literal {
    const { logic, grounds } = this.owner.problem;
    const literal =
      intervals.length === 1
        ? this.#between(intervals[0])
        : logic.any(intervals.map((interval) => this.#between(interval)));
    this.#sets.set(intervals, literal);
    if (literal !== TRUE && literal !== FALSE)
      grounds.set(literal, { mayHold: () => this.#isAttainable(intervals) });
    return literal;
  }

  #between(interval: RankInterval): Literal {
    const { logic } = this.owner.problem;
    return logic.and(this.#atLeast(interval[0]), not(this.#atLeast(interval[1])));
  }

  #isAttainable(intervals: readonly RankInterval[]): boolean {
    const { start: least, end: limit } = this.#interval(true);
    return intervals.some(([start, end]) => {
      for (let rank = Math.max(start, least); rank < Math.min(end, limit); rank++) {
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
    let place = this.#literals.length - 1;
    while (!wasTrue(model, this.#literals[place])) place--;
    return this.#ranks[place];
  }

  #choose(): Literal {
    const { solver, guide } = this.owner.problem;
    const { start, end } = this.#interval(false);
    if (end - start === 1) return NONE;
    const previous = guide && holds(guide, this.owner.node.present) ? this.#rankIn(guide) : NONE;
    const rank = previous >= start && previous < end ? previous : this.bestOpenRank();
    if (rank === undefined) return NONE;
    const lower = this.#atLeast(rank);
    const upper = not(this.#atLeast(rank + 1));
    // The upper bound first: a range that the lower one ran into would push the version up.
    return solver.valueOf(upper) === 0 ? upper : solver.valueOf(lower) === 0 ? lower : NONE;
  }
}
