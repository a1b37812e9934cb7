import { usageError } from "./errors.ts";

/** An option as it is typed: "keepStage" is `--keep-stage`. */
export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;

/** Refuses options that contradict each other. */
export function requireAtMostOne<Options extends object>(
  options: Options,
  names: readonly (keyof Options & string)[],
): void {
  const given = names.filter((name) => options[name] !== undefined && options[name] !== false);
  if (given.length > 1) {
    throw usageError(
      `${flagOf(given[0])} and ${flagOf(given[1])} do not go together.`,
      "Leave one out.",
    );
  }
}
