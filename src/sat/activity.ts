import { grown, INITIAL_VARIABLES } from "./grow.ts";

const DECAY = 0.92;
const RESCALE_AT = 1e100;

/** The variables that have taken part in conflicts, most recently active first. */
export class Activity {
  #scores = new Float64Array(INITIAL_VARIABLES);
  /** By variable: its place in the heap, which starts at 1; 0 when absent. */
  #places = new Int32Array(INITIAL_VARIABLES);
  readonly #heap: number[] = [0];
  /** Variables taken off the heap while assigned, each followed by the level that it has. */
  readonly #taken: number[] = [];
  #increment = 1;

  grow(variables: number): void {
    this.#scores = grown(this.#scores, variables);
    this.#places = grown(this.#places, variables);
  }

  bump(variable: number): void {
    this.#scores[variable] += this.#increment;
    this.#raise(variable);
  }

  decay(): void {
    this.#increment /= DECAY;
    if (this.#increment < RESCALE_AT) return;
    this.#scores = this.#scores.map((score) => score / RESCALE_AT);
    this.#increment /= RESCALE_AT;
  }

  /** Takes the most active variable, which will be assigned by `level`; 0 when none is left. */
  take(level: number): number {
    const heap = this.#heap;
    if (heap.length === 1) return 0;
    const top = heap[1];
    const last = heap.pop() as number;
    let place = 1;
    for (let child = 2; child < heap.length; child = 2 * place) {
      if (child + 1 < heap.length && this.#scores[heap[child + 1]] > this.#scores[heap[child]])
        child++;
      if (this.#scores[heap[child]] <= this.#scores[last]) break;
      this.#put(heap[child], place);
      place = child;
    }
    if (last !== top) this.#put(last, place);
    this.#places[top] = 0;
    this.#taken.push(top, level);
    return top;
  }

  undoTo(level: number): void {
    const taken = this.#taken;
    while (taken.length > 0 && taken[taken.length - 1] > level) {
      taken.pop();
      this.#raise(taken.pop() as number);
    }
  }

  #put(variable: number, place: number): void {
    this.#heap[place] = variable;
    this.#places[variable] = place;
  }

  #raise(variable: number): void {
    const heap = this.#heap;
    let place = this.#places[variable] || heap.length;
    for (; place > 1 && this.#scores[heap[place >> 1]] < this.#scores[variable]; place >>= 1) {
      this.#put(heap[place >> 1], place);
    }
    this.#put(variable, place);
  }
}
