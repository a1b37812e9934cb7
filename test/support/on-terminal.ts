import { quote } from "../../src/shell/quote.ts";
import type { RunOptions, Sandbox } from "./sandbox.ts";

/** Runs a program on a terminal of its own, with `input` typed ahead. All output is in `stdout`. */
export function onTerminal(sandbox: Sandbox, words: readonly string[], options: RunOptions = {}) {
  const command = words.map((word) => quote(word)).join(" ");
  const env = { TERM: "xterm", ...options.env };
  return sandbox.spawn("script", ["-qec", command, "/dev/null"], { ...options, env });
}
