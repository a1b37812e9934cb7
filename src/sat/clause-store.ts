import { grown, INITIAL_VARIABLES } from "./grow.ts";
import { NONE, TRUE, type Literal } from "./literal.ts";
import { binaryReason, type Trail } from "./trail.ts";

/**
 * A clause in the arena is its size, the next watcher of each of its first two literals, the place
 * where the last search for a new watch ended, and then its literals.
 */
export const HEADER = 4;
/** The address of a scratch clause, which reports the conflict of a binary or at-most-one rule. */
const PAIR = 1;
export const NO_CONFLICT = 0;

/**
 * The constraints, and unit propagation over them. Every list is linked through one typed array,
 * because most of a solve's time would otherwise go to allocating a list for each literal.
 */
export class ClauseStore {
  arena = new Int32Array(16 * INITIAL_VARIABLES);
  #used = PAIR + HEADER + 2;
  /** By literal: the first clause that watches it. */
  #watchers = new Int32Array(2 * INITIAL_VARIABLES);
  /** By literal: the first of its consequences, each a pair (what, next). See `#link`. */
  #consequences = new Int32Array(2 * INITIAL_VARIABLES);
  readonly #groups: Literal[][] = [];
  /** By trigger: the address of its link. */
  readonly #triggerLinks: number[] = [];
  /** A queue of the triggers whose literals have become true. Emptying an array would free it each time. */
  readonly #fired: number[] = [];
  #firedStart = 0;
  #firedEnd = 0;
  readonly #trail: Trail;

  constructor(trail: Trail) {
    this.#trail = trail;
    this.arena[PAIR] = 2;
  }

  grow(variables: number): void {
    this.#watchers = grown(this.#watchers, 2 * variables);
    this.#consequences = grown(this.#consequences, 2 * variables);
  }

  #allocate(size: number): number {
    const address = this.#used;
    this.#used += size;
    if (this.#used > this.arena.length) this.arena = grown(this.arena, 2 * this.#used);
    return address;
  }

  /** `what` is an implied literal, or else negative: odd for a group, even for a trigger. */
  #link(literal: Literal, what: number): void {
    const address = this.#allocate(2);
    this.arena[address] = what;
    this.arena[address + 1] = this.#consequences[literal];
    this.#consequences[literal] = address;
  }

  addBinary(first: Literal, second: Literal): void {
    this.#link(first ^ 1, second);
    this.#link(second ^ 1, first);
  }

  /** Watches the first two literals, and returns the clause's address. */
  addLong(literals: readonly Literal[], size: number): number {
    const address = this.#allocate(HEADER + size);
    const { arena } = this;
    arena[address] = size;
    arena[address + 3] = address + HEADER + 2;
    for (let index = 0; index < size; index++) arena[address + HEADER + index] = literals[index];
    for (let slot = 0; slot < 2; slot++) {
      arena[address + 1 + slot] = this.#watchers[literals[slot]];
      this.#watchers[literals[slot]] = address;
    }
    return address;
  }

  /** Propagation drops it from the watch lists as it meets it. */
  remove(address: number): void {
    this.arena[address] = 0;
  }

  newGroup(): number {
    return this.#groups.push([]) - 1;
  }

  /** At most one literal of a group is true. */
  addToGroup(group: number, literal: Literal): void {
    this.#groups[group].push(literal);
    this.#link(literal, ~(2 * group));
  }

  addTrigger(literal: Literal, trigger: number): void {
    this.#link(literal, ~(2 * trigger + 1));
    this.#triggerLinks[trigger] = this.#consequences[literal];
    if (this.#trail.values[literal] === 1) this.#fired[this.#firedEnd++] = trigger;
  }

  /** Its link then implies what is always true. */
  removeTrigger(trigger: number): void {
    this.arena[this.#triggerLinks[trigger]] = TRUE;
  }

  /** The trigger that fired longest ago, or NONE. Its literal may have been undone since. */
  takeFired(): number {
    if (this.#firedStart < this.#firedEnd) return this.#fired[this.#firedStart++];
    this.#firedStart = this.#firedEnd = 0;
    return NONE;
  }

  /** Draws all consequences of the trail. Returns the address of a false clause, if one arises. */
  propagate(): number {
    const trail = this.#trail;
    while (trail.propagated < trail.size) {
      const literal = trail.literals[trail.propagated++];
      const conflict = this.#propagateShort(literal) || this.#propagateLong(literal ^ 1);
      if (conflict !== NO_CONFLICT) return conflict;
    }
    return NO_CONFLICT;
  }

  #pairConflict(first: Literal, second: Literal): number {
    this.arena[PAIR + HEADER] = first;
    this.arena[PAIR + HEADER + 1] = second;
    return PAIR;
  }

  #propagateShort(literal: Literal): number {
    const { arena } = this;
    const trail = this.#trail;
    const { values } = trail;
    const reason = binaryReason(literal ^ 1);
    for (let link = this.#consequences[literal]; link !== 0; link = arena[link + 1]) {
      const what = arena[link];
      if (what >= 0) {
        if (values[what] === 0) trail.assign(what, reason);
        else if (values[what] < 0) return this.#pairConflict(literal ^ 1, what);
      } else if (~what & 1) {
        this.#fired[this.#firedEnd++] = ~what >> 1;
      } else {
        const group = this.#groups[~what >> 1];
        for (let index = 0; index < group.length; index++) {
          const other = group[index];
          if (values[other] === 0) trail.assign(other ^ 1, reason);
          else if (values[other] > 0 && other !== literal)
            return this.#pairConflict(literal ^ 1, other ^ 1);
        }
      }
    }
    return NO_CONFLICT;
  }

  #propagateLong(falsified: Literal): number {
    const { arena } = this;
    const watchers = this.#watchers;
    const trail = this.#trail;
    const { values } = trail;
    // Where in the arena the link to `clause` is; 0 while it is the head of the list.
    let link = 0;
    for (let clause = watchers[falsified]; clause !== 0;) {
      const start = clause + HEADER;
      const slot = arena[start] === falsified ? 0 : 1;
      const next = arena[clause + 1 + slot];
      const other = arena[start + (slot ^ 1)];
      let stays = arena[clause] !== 0;
      if (stays && values[other] !== 1) {
        const end = start + arena[clause];
        // Going on from the last search keeps a long clause from being read again and again.
        const resume = arena[clause + 3];
        let index = resume;
        while (index < end && values[arena[index]] < 0) index++;
        if (index === end) {
          index = start + 2;
          while (index < resume && values[arena[index]] < 0) index++;
          if (index === resume) index = end;
        }
        if (index < end) {
          arena[clause + 3] = index;
          const replacement = arena[index];
          arena[index] = falsified;
          arena[start + slot] = replacement;
          arena[clause + 1 + slot] = watchers[replacement];
          watchers[replacement] = clause;
          stays = false;
        } else if (values[other] === 0) {
          trail.assign(other, clause);
        } else {
          return clause;
        }
      }
      if (stays) link = clause + 1 + slot;
      else if (link === 0) watchers[falsified] = next;
      else arena[link] = next;
      clause = next;
    }
    return NO_CONFLICT;
  }
}
