import { Activity } from "./activity.ts";
import { Choices, type Choice } from "./choices.ts";
import { ClauseStore, NO_CONFLICT } from "./clause-store.ts";
import { ConflictAnalysis } from "./conflict-analysis.ts";
import { INITIAL_VARIABLES } from "./grow.ts";
import { LateImplications } from "./late-implications.ts";
import { LearnedClauses } from "./learned-clauses.ts";
import { FALSE, NONE, TRUE, type Literal, type Model } from "./literal.ts";
import { binaryReason, DECIDED, Trail } from "./trail.ts";

export type Outcome =
  | { readonly kind: "model"; readonly model: Model }
  /** These assumptions cannot all hold. Empty when the clauses alone are contradictory. */
  | { readonly kind: "core"; readonly core: Literal[] }
  | { readonly kind: "unknown" };

export interface Limits {
  readonly conflicts?: number;
  /** Give up, rather than search, when the assumptions alone lead to no conflict. */
  readonly propagateOnly?: boolean;
}

const RESTART_INTERVAL = 60;
const OPEN = 0x7fffffff;

/** A clause-learning solver whose problem may grow at any time, also in the middle of a search. */
export class Solver {
  /** Called now and then; it may throw to stop the search. */
  onProgress: (() => void) | undefined;
  conflicts = 0;
  readonly #trail = new Trail();
  readonly #store = new ClauseStore(this.#trail);
  readonly #activity = new Activity();
  readonly #analysis = new ConflictAnalysis(this.#trail, this.#store, this.#activity);
  readonly #choices = new Choices(this.#trail);
  readonly #learned = new LearnedClauses(this.#trail, this.#store);
  readonly #late = new LateImplications(this.#trail);
  /** By trigger: its literal, and what it runs unless it has. */
  readonly #triggerLiterals: Literal[] = [];
  readonly #triggers: ((() => void) | undefined)[] = [];
  /** Spares short clauses an array each. */
  readonly #scratch = [NONE, NONE, NONE];
  #variables = 1;
  #capacity = INITIAL_VARIABLES;
  #contradicted = false;
  #assumptions: readonly Literal[] = [];
  /** How many assumptions, and how many variables, are known to be assigned; then, by level, what they were. */
  #assumed = 0;
  #filled = 1;
  readonly #cursors: number[] = [];
  /** The lowest level that holds a decision other than an assumption. */
  #firstFreeLevel = OPEN;
  #firstActivityLevel = OPEN;

  constructor() {
    this.#trail.assign(TRUE, DECIDED);
  }

  newVariable(): Literal {
    if (this.#variables === this.#capacity) {
      this.#capacity *= 2;
      for (const part of [this.#trail, this.#store, this.#activity, this.#analysis])
        part.grow(this.#capacity);
    }
    return 2 * this.#variables++;
  }

  /** In the search's present state: 1 true, -1 false, 0 open. */
  valueOf(literal: Literal): number {
    return this.#trail.values[literal];
  }

  /** Whether the literal is known to hold in every model. */
  isFixed(literal: Literal): boolean {
    return this.#trail.values[literal] === 1 && this.#trail.levels[literal >> 1] === 0;
  }

  /** In every model: 1 true, -1 false, 0 either. */
  fixedValueOf(literal: Literal): number {
    const value = this.#trail.values[literal];
    return value !== 0 && this.#trail.levels[literal >> 1] === 0 ? value : 0;
  }

  /** How many literals are fixed. */
  get fixedCount(): number {
    return this.#trail.level === 0 ? this.#trail.size : this.#trail.levelEnds[0];
  }

  /** At least one of the first `count` literals holds. It may reorder and overwrite them. */
  addClause(literals: Literal[], count = literals.length): void {
    const { values, levels } = this.#trail;
    let size = 0;
    for (let index = 0; index < count; index++) {
      const literal = literals[index];
      if (values[literal] !== 0 && levels[literal >> 1] === 0) {
        if (values[literal] > 0) return;
      } else {
        literals[size++] = literal;
      }
    }
    if (size > 1) size = withoutRepeats(literals, size);
    if (size === 0) this.#contradicted = true;
    else if (size === 1 || values[literals[0]] < 0 || values[literals[1]] < 0)
      this.#attach(literals, size);
    else if (size === 2) this.#store.addBinary(literals[0], literals[1]);
    else this.#store.addLong(literals, size);
  }

  /** The clause ¬premise ∨ consequence, which is the most common by far. */
  addImplication(premise: Literal, consequence: Literal): void {
    const { values } = this.#trail;
    if (values[premise] === 0 && values[consequence] === 0 && premise >> 1 !== consequence >> 1)
      this.#store.addBinary(premise ^ 1, consequence);
    else this.addTernary(premise ^ 1, consequence, FALSE);
  }

  addTernary(first: Literal, second: Literal, third: Literal): void {
    const scratch = this.#scratch;
    scratch[0] = first;
    scratch[1] = second;
    scratch[2] = third;
    this.addClause(scratch, 3);
  }

  /** Starts a set of literals of which at most one holds. */
  newExclusiveGroup(): number {
    return this.#store.newGroup();
  }

  /** A new variable in such a set. */
  newMember(group: number): Literal {
    const literal = this.newVariable();
    this.#store.addToGroup(group, literal);
    return literal;
  }

  /** Runs `run` once, when the literal first holds without a conflict. It may add to the problem. */
  whenTrue(literal: Literal, run: () => void): void {
    const trigger = this.#triggers.push(run) - 1;
    this.#triggerLiterals.push(literal);
    this.#store.addTrigger(literal, trigger);
  }

  addChoice(due: Literal, choice: Choice): void {
    this.#choices.add(due, choice);
  }

  /** Undoes every decision and draws the remaining consequences. False if they contradict. */
  settle(): boolean {
    this.#undoTo(0);
    if (this.#propagate() !== NO_CONFLICT) this.#contradicted = true;
    return !this.#contradicted;
  }

  /**
   * A model found by activity may hold much that nothing asks for. If the last one was, this makes
   * `resume` look again by the problem's own choices, and returns true.
   */
  restartIfUntidy(): boolean {
    if (this.#firstActivityLevel === OPEN) return false;
    this.restart();
    return true;
  }

  /** Undoes every decision but the assumptions. */
  restart(): void {
    this.#undoTo(this.#firstFreeLevel - 1);
  }

  /** Triggers may append to `assumptions` while the search runs. */
  solve(assumptions: readonly Literal[], limits?: Limits): Outcome {
    // The levels of the assumptions that this search shares with the last one stay as they are.
    let shared = 0;
    while (shared < this.#assumed && assumptions[shared] === this.#assumptions[shared]) shared++;
    let level = Math.min(this.#trail.level, this.#firstFreeLevel - 1);
    while (level > 0 && this.#cursors[2 * (level - 1)] >= shared) level--;
    this.#undoTo(level);
    this.#assumptions = assumptions;
    this.#assumed = Math.min(this.#assumed, shared);
    return this.resume(limits);
  }

  /** Goes on with the last search, from its model, after the problem has grown. */
  resume({ conflicts = Infinity, propagateOnly = false }: Limits = {}): Outcome {
    const trail = this.#trail;
    const start = this.conflicts;
    let restarts = 0;
    for (let nextRestart = start + RESTART_INTERVAL; ;) {
      const conflict = this.#propagate();
      if (conflict !== NO_CONFLICT && trail.level === 0) this.#contradicted = true;
      if (this.#contradicted) return { kind: "core", core: [] };
      if (conflict !== NO_CONFLICT) {
        this.#learn(conflict);
        continue;
      }
      const assumption = this.#nextAssumption();
      if (assumption !== NONE) {
        if (trail.values[assumption] === 0) this.#decide(assumption);
        else if (this.#firstFreeLevel !== OPEN) this.restart();
        else return { kind: "core", core: this.#analysis.blame(assumption) };
      } else if (propagateOnly || this.conflicts - start > conflicts) {
        return { kind: "unknown" };
      } else if (this.conflicts >= nextRestart) {
        nextRestart = this.conflicts + RESTART_INTERVAL * luby(++restarts);
        this.restart();
        this.onProgress?.();
      } else {
        // The problem's own order finds good models; a proof wants the variables in conflict.
        const decision = this.#nextDecision(restarts % 4 !== 0);
        if (decision === NONE)
          return { kind: "model", model: trail.values.slice(0, 2 * this.#variables) };
        this.#firstFreeLevel = Math.min(this.#firstFreeLevel, trail.level + 1);
        this.#decide(decision);
      }
    }
  }

  #propagate(): number {
    const store = this.#store;
    for (;;) {
      const conflict = store.propagate();
      const trigger = conflict !== NO_CONFLICT || this.#contradicted ? NONE : store.takeFired();
      if (trigger === NONE) return conflict;
      const run = this.#triggers[trigger];
      if (run === undefined || this.valueOf(this.#triggerLiterals[trigger]) !== 1) continue;
      this.#triggers[trigger] = undefined;
      store.removeTrigger(trigger);
      run();
    }
  }

  #learn(conflict: number): void {
    this.conflicts++;
    const { levels } = this.#trail;
    const clause = this.#analysis.learn(conflict);
    if (clause.length > 2) this.#moveBestTo(1, clause, clause.length);
    this.#undoTo(clause.length === 1 ? 0 : levels[clause[1] >> 1]);
    const address = this.#attach(clause, clause.length);
    if (address > 0) this.#learned.record(address, clause);
  }

  /** How good a literal is to watch: any that is not false, or else the one falsified last. */
  #watchRank(literal: Literal): number {
    return this.#trail.values[literal] >= 0 ? OPEN : this.#trail.levels[literal >> 1];
  }

  #moveBestTo(place: number, literals: Literal[], size: number): void {
    let best = place;
    let bestRank = this.#watchRank(literals[place]);
    for (let index = place + 1; index < size && bestRank !== OPEN; index++) {
      const rank = this.#watchRank(literals[index]);
      if (rank <= bestRank) continue;
      best = index;
      bestRank = rank;
    }
    const displaced = literals[place];
    literals[place] = literals[best];
    literals[best] = displaced;
  }

  /** Stores a clause, whatever the assignment says of it. Returns the reason that it gives. */
  #attach(literals: Literal[], size: number): number {
    const trail = this.#trail;
    this.#moveBestTo(0, literals, size);
    if (size > 2) this.#moveBestTo(1, literals, size);
    const first = literals[0];
    const second = size === 1 ? FALSE : literals[1];
    if (this.isFixed(first ^ 1)) this.#contradicted = true;
    else if (trail.values[first] < 0) {
      this.#undoTo(trail.levels[first >> 1] - 1);
      // Late implications may have made some of its literals false again, and left others open.
      return this.#attach(literals, size);
    }
    let reason = binaryReason(second);
    if (size > 2) reason = this.#store.addLong(literals, size);
    else this.#store.addBinary(first, second);
    if (trail.values[second] >= 0) return reason;
    if (trail.values[first] === 0) trail.assign(first, reason);
    const impliedAt = trail.levels[second >> 1];
    const assignedAt = trail.levels[first >> 1];
    if (assignedAt > impliedAt) this.#late.add(first, reason, impliedAt, assignedAt);
    return reason;
  }

  #undoTo(level: number): void {
    const trail = this.#trail;
    if (level >= trail.level) return;
    trail.undoTo(level);
    this.#activity.undoTo(level);
    this.#choices.undoTo(level);
    this.#assumed = this.#cursors[2 * level];
    this.#filled = this.#cursors[2 * level + 1];
    if (this.#firstFreeLevel > level) this.#firstFreeLevel = OPEN;
    if (this.#firstActivityLevel > level) this.#firstActivityLevel = OPEN;
    this.#late.restore(level);
  }

  #decide(literal: Literal): void {
    const { level } = this.#trail;
    this.#cursors[2 * level] = this.#assumed;
    this.#cursors[2 * level + 1] = this.#filled;
    this.#trail.decide(literal);
  }

  #nextAssumption(): Literal {
    const { values } = this.#trail;
    for (; this.#assumed < this.#assumptions.length; this.#assumed++) {
      if (values[this.#assumptions[this.#assumed]] !== 1) return this.#assumptions[this.#assumed];
    }
    return NONE;
  }

  #nextDecision(byActivity: boolean): Literal {
    const { values, phases, level } = this.#trail;
    for (let variable = byActivity ? this.#activity.take(level + 1) : 0; variable !== 0;) {
      if (values[2 * variable] === 0) {
        this.#firstActivityLevel = Math.min(this.#firstActivityLevel, level + 1);
        return 2 * variable + (phases[variable] ^ 1);
      }
      variable = this.#activity.take(level + 1);
    }
    const chosen = this.#choices.next();
    if (chosen !== NONE) return chosen;
    // What nothing asks for is false.
    for (; this.#filled < this.#variables; this.#filled++) {
      if (values[2 * this.#filled] === 0) return 2 * this.#filled + 1;
    }
    return NONE;
  }
}

/** Drops repeats among the first `size` literals, since two watches must differ. Returns the new size. */
function withoutRepeats(literals: Literal[], size: number): number {
  let kept = 0;
  if (size > 16) {
    for (const literal of new Set(literals.slice(0, size))) literals[kept++] = literal;
    return kept;
  }
  for (let index = 0; index < size; index++) {
    let place = 0;
    while (literals[place] !== literals[index]) place++;
    if (place >= kept) literals[kept++] = literals[index];
  }
  return kept;
}

/** 1, 1, 2, 1, 1, 2, 4, ...: the restart lengths that waste least when nothing is known. */
function luby(index: number): number {
  const power = 2 ** Math.floor(Math.log2(index + 1));
  return index === power - 1 ? power / 2 : luby(index - power + 1);
}
