import { oncePerContext } from "../../context/context.ts";

/** Gives each warning once, as each group of an environment reads the same config again. */
export const solveWarningsOf = oncePerContext(({ reporter }) => {
  const given = new Set<string>();
  const warnings = {
    /** With the repeats. */
    count: 0,
    warn: (message: string): void => {
      warnings.count++;
      if (!given.has(message)) reporter.warn(message);
      given.add(message);
    },
  };
  return warnings;
});
