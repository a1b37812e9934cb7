import { LiteralMap } from "./literal-map.ts";
import { NONE, type Literal } from "./literal.ts";
import type { Trail } from "./trail.ts";

/** Returns an open literal to make true, or NONE once the choice is made. */
export type Choice = () => Literal;

/**
 * The decisions that the problem itself asks for, each due once its literal is true. They are taken
 * in the order in which they fell due, which for a dependency graph is from the roots downwards.
 */
export class Choices {
  readonly #lists = new LiteralMap<Choice[]>();
  /** Every choice due before this place on the trail is made. */
  #position = 0;
  /** Pairs of a level and the position from which that level moved on. */
  readonly #history: number[] = [];

  constructor(private readonly trail: Trail) {}

  add(due: Literal, choice: Choice): void {
    if (!this.#lists.get(due)?.push(choice)) this.#lists.set(due, [choice]);
    const { values, levels, levelEnds } = this.trail;
    if (values[due] !== 1) return;
    const level = levels[due >> 1];
    const start = level === 0 ? 0 : levelEnds[level - 1];
    this.#position = Math.min(this.#position, start);
    for (
      let index = this.#history.length - 1;
      index > 0 && this.#history[index] > start;
      index -= 2
    ) {
      this.#history[index] = start;
    }
  }

  next(): Literal {
    const { trail } = this;
    if (this.#position === trail.size) return NONE;
    this.#history.push(trail.level, this.#position);
    for (; this.#position < trail.size; this.#position++) {
      const choices = this.#lists.get(trail.literals[this.#position]);
      if (choices === undefined) continue;
      for (let index = 0; index < choices.length; index++) {
        const literal = choices[index]();
        if (literal !== NONE) return literal;
      }
    }
    return NONE;
  }

  undoTo(level: number): void {
    const history = this.#history;
    while (history.length > 0 && history[history.length - 2] > level) {
      this.#position = history.pop() as number;
      history.pop();
    }
  }
}
