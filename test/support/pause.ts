import { existsSync, readFileSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Sandbox } from "./sandbox.ts";

const PATIENCE_MILLISECONDS = 120_000;

const uniquePath = (sandbox: Sandbox, name: string) =>
  sandbox.path(`${name}-${Math.random().toString(36).slice(2)}`);

/** Starts tspack, and returns once it has stopped at the pause point `name`. */
export async function pausedAt(sandbox: Sandbox, name: string, args: readonly string[]) {
  const marker = uniquePath(sandbox, "paused");
  const running = sandbox.attempt(args, {
    env: { TSPACK_PAUSE_AT: name, TSPACK_PAUSE_FILE: marker },
  });
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  while (!existsSync(marker) && running.exitCode === null && Date.now() < deadline) await sleep(4);
  if (!existsSync(marker)) {
    running.kill("SIGKILL");
    throw new Error(`tspack ${args.join(" ")} never reached ${name}\n${(await running).stderr}`);
  }
  return {
    running,
    async kill() {
      running.kill("SIGKILL");
      await running;
    },
    async resume() {
      rmSync(marker);
      return await running;
    },
  };
}

/** Runs tspack to its end, and gives the pause points that it passed, in order, each once. */
export async function pausePointsOf(sandbox: Sandbox, args: readonly string[]): Promise<string[]> {
  const log = uniquePath(sandbox, "passed");
  const { exitCode, stderr } = await sandbox.attempt(args, { env: { TSPACK_PAUSE_LOG: log } });
  if (exitCode !== 0) throw new Error(`tspack ${args.join(" ")} exited ${exitCode}\n${stderr}`);
  return [...new Set(readFileSync(log, "utf8").split("\n").filter(Boolean))];
}
