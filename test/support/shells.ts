import type { Shell } from "../../src/shell/quote.ts";

/** The shells that tspack supports, each started without the user's start-up files. */
export const REAL_SHELLS: { program: string; flags: string[]; syntax: Shell }[] = [
  { program: "dash", flags: [], syntax: "sh" },
  { program: "busybox", flags: ["sh"], syntax: "sh" },
  { program: "bash", flags: ["--norc"], syntax: "sh" },
  { program: "zsh", flags: ["-f"], syntax: "sh" },
  { program: "fish", flags: ["--no-config"], syntax: "fish" },
  { program: "tcsh", flags: ["-f"], syntax: "csh" },
];

/** Reads the output of `env -0`. */
export function parseEnvironment(output: string): Record<string, string> {
  const entries = output.split("\0").filter(Boolean);
  return Object.fromEntries(entries.map((entry) => entry.split(/=(.*)/s, 2)));
}
