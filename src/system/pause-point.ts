import { existsSync, writeFileSync } from "node:fs";

/**
 * Marks a step at which tests stop the process, to kill it there or to force a race. When
 * TSPACK_PAUSE_AT holds `name`, this creates the file TSPACK_PAUSE_FILE and blocks while it exists.
 */
export function pausePoint(name: string): void {
  const { TSPACK_PAUSE_AT: wanted, TSPACK_PAUSE_FILE: marker } = process.env;
  if (wanted !== name || !marker) return;
  writeFileSync(marker, String(process.pid));
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  while (existsSync(marker)) Atomics.wait(sleeper, 0, 0, 10);
}
