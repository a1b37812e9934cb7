import { existsSync, rmSync } from "node:fs";
import { vi } from "vitest";
import type { Sandbox } from "./sandbox.ts";

/** Starts tspack, and returns once it has stopped at the pause point `name`. */
export async function pausedAt(sandbox: Sandbox, name: string, args: readonly string[]) {
  const marker = sandbox.path(`paused-${Math.random().toString(36).slice(2)}`);
  const running = sandbox.attempt(args, {
    env: { TSPACK_PAUSE_AT: name, TSPACK_PAUSE_FILE: marker },
  });
  await vi.waitUntil(() => existsSync(marker) || running.exitCode !== null, {
    timeout: 60_000,
    interval: 10,
  });
  if (!existsSync(marker))
    throw new Error(`tspack ${args.join(" ")} never reached ${name}\n${(await running).stderr}`);
  return {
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
