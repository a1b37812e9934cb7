/* A script whose first line is too long starts with sbang instead, which runs the second line. */

/** Linux before 5.1 reads no more of a script's first line, and stores outlive kernels. */
export const LONGEST_SHEBANG = 127;
const LONGEST_LINES = 8192;

/** The line as a comment of the script's language, as only a first line may start with `#!`. */
export function asSecondLine(line: string): string {
  if (/[/ ]lua(jit)?[\d.]*\s/.test(line)) return `--${line.slice(1)}`;
  if (/[/ ]node\s/.test(line)) return `//${line.slice(1)}`;
  if (/[/ ]php[\d.]*\s/.test(line)) return `<?php ${line} ?>`;
  return line;
}

const THROUGH_SBANG =
  /^#!\/bin\/sh [^\n]*\/bin\/sbang\n(?:<\?php #(!.*\n) \?>|(?:#|--|\/\/)(!.*\n))/;

/** The script with its own first line. One that does not use sbang is returned as it is. */
export function withoutSbang(script: Buffer): Buffer {
  const match = THROUGH_SBANG.exec(script.toString("latin1", 0, LONGEST_LINES));
  if (!match) return script;
  const line = Buffer.from(`#${match[1] ?? match[2]}`, "latin1");
  return Buffer.concat([line, script.subarray(match[0].length)]);
}

export function isTooLong(script: Buffer): boolean {
  const line = /^#![ \t]*\/.*\n/.exec(script.toString("latin1", 0, LONGEST_LINES));
  return line !== null && line[0].length > LONGEST_SHEBANG;
}
