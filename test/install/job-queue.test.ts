import { afterEach, expect, test, vi } from "vitest";
import { JobQueue } from "../../src/install/slurm/job-queue.ts";
import type { SlurmClient } from "../../src/install/slurm/slurm-client.ts";

afterEach(() => vi.useRealTimers());

/** The calls of squeue in ten minutes with poll_seconds: 60, while one job changes at every call. */
async function callsWhileChanging(changing: string): Promise<number> {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  let calls = 0;
  const list = async () => {
    calls++;
    return ["ours", "other"].map((id) => ({ id, state: id === changing ? `${calls}` : "PENDING" }));
  };
  const queue = await JobQueue.open({ list } as unknown as SlurmClient, 60, () => {});
  queue.get("ours");
  for (let step = 0; step < 3000; step++) {
    vi.advanceTimersByTime(200);
    await new Promise(setImmediate);
  }
  queue.close();
  return calls;
}

test("the user's other jobs do not keep squeue from backing off", async () => {
  expect(await callsWhileChanging("other")).toBe(await callsWhileChanging("none"));
});

test("poll_seconds bounds the calls even while tspack's own jobs change", async () => {
  const calls = await callsWhileChanging("ours");
  expect(calls).toBeGreaterThan(30);
  expect(calls).toBeLessThanOrEqual(31 + 2 * 10);
});
