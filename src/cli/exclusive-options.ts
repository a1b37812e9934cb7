import { usageError } from "../system/errors.ts";

/** Refuses options that contradict each other. */
export function requireAtMostOne<Options extends object>(
  options: Options,
  names: readonly (keyof Options & string)[],
): void {
  const given = names.filter((name) => options[name] !== undefined && options[name] !== false);
  if (given.length > 1) {
    throw usageError(`--${given[0]} and --${given[1]} do not go together.`, "Leave one out.");
  }
}
