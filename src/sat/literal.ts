/** Twice a variable's number, plus one when negated. Variable 0 is the constant. */
export type Literal = number;

export const TRUE: Literal = 0;
export const FALSE: Literal = 1;
/** Stands for "no literal". */
export const NONE: Literal = -1;

export function not(literal: Literal): Literal {
  return literal ^ 1;
}

/** A complete assignment, indexed by literal: 1 where it holds. Later variables read as absent. */
export type Model = Int8Array;

export function holds(model: Model, literal: Literal): boolean {
  return literal < model.length ? model[literal] === 1 : (literal & 1) === 1;
}

/** For a literal that may be newer than the model, and then names something that the model lacks. */
export function wasTrue(model: Model, literal: Literal): boolean {
  return literal < model.length && model[literal] === 1;
}
