import { appendFileSync, existsSync, writeFileSync } from "node:fs";

const POLL_MILLISECONDS = 2;

/**
 * Marks a step at which tests stop the process, to kill it there or to force a race. When
 * TSPACK_PAUSE_AT holds `name`, this creates the file TSPACK_PAUSE_FILE and blocks while it exists.
 * The file TSPACK_PAUSE_LOG gains a line for each step, from which tests learn where to stop.
 */
export function pausePoint(name: string): void {
  const { TSPACK_PAUSE_AT: wanted, TSPACK_PAUSE_FILE: marker, TSPACK_PAUSE_LOG: log } = process.env;
  if (log) appendFileSync(log, `${name}\n`);
  if (wanted !== name || !marker) return;
  // Only the first arrival stops, or the process would wait again with nobody to release it.
  delete process.env.TSPACK_PAUSE_AT;
  writeFileSync(marker, String(process.pid));
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  while (existsSync(marker)) Atomics.wait(sleeper, 0, 0, POLL_MILLISECONDS);
}
