import { execFileSync } from "node:child_process";

/** Whether a process still runs. One that only waits to be reaped does not. */
export function isRunning(id: number): boolean {
  try {
    return !execFileSync("ps", ["-o", "stat=", "-p", String(id)], { encoding: "utf8" }).includes(
      "Z",
    );
  } catch (error) {
    if ((error as { status?: number }).status === 1) return false;
    throw error;
  }
}
