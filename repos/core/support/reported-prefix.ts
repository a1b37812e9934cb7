import type { Detection } from "tspack/recipe";

/** Asks a program for its prefix, since the one on PATH may be a version manager's stand-in. */
export function reportedPrefix(...args: string[]): Detection["describe"] {
  return async ([path], { output }) => {
    const prefix = (await output(path, args)).trim();
    return prefix === "" ? undefined : { prefix };
  };
}
