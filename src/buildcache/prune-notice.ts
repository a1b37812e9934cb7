/*
 * A bucket has no locks, so a prune posts a notice for as long as it runs, and writers wait for it
 * to go. The prune renews its notice, which tells it from that of one that was killed.
 */
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { TspackError, type Warn } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";

const NOTICES = "v3/prunes";
const SECOND = 1000;
const RENEWED_EVERY = 5 * SECOND;
/** A prune stops deleting well before a writer would give it up for dead. */
const VALID_FOR = 30 * SECOND;
const ABANDONED_AFTER = 60 * SECOND;
/** Longer than any two machines' clocks differ. */
const SURELY_ABANDONED_AFTER = 3600 * SECOND;
const LONGEST_POLL = 2 * SECOND;

export interface PruneNotice {
  /** By the clock that dates the cache's files. */
  readonly postedAt: number;
  /** Throws if writers may have stopped waiting. */
  requireValid(): void;
}

export async function withPruneNotice<Result>(
  storage: Storage,
  work: (notice: PruneNotice) => Promise<Result>,
): Promise<Result> {
  const key = `${NOTICES}/${randomUUID()}`;
  let validUntil = Date.now() + VALID_FOR;
  const post = async (): Promise<void> => {
    const started = Date.now();
    await storage.write(key, Buffer.from(`${new Date(started).toISOString()}\n`));
    // A notice that has lapsed stays so: a writer may have finished in the gap.
    if (Date.now() < validUntil) validUntil = started + VALID_FOR;
  };
  const requireValid = (): void => {
    if (Date.now() < validUntil) return;
    const message = `The prune lost touch with ${storage.location}, so it stops before it can harm a push.`;
    throw new TspackError("PRUNE_LAPSED", message, { hint: "Run it again." });
  };
  await post();
  let renewing = Promise.resolve();
  const timer = setInterval(() => {
    renewing = renewing.then(post).catch(() => undefined);
  }, RENEWED_EVERY);
  try {
    const own = (await storage.list(NOTICES)).find((file) => file.key === key);
    return await work({ postedAt: own?.modified ?? Infinity, requireValid });
  } finally {
    clearInterval(timer);
    await renewing;
    // If it stays, writers give up on it by themselves.
    await storage.remove(key).catch(() => undefined);
  }
}

/** Returns at a moment when no prune is running. */
export async function untilNoPrune(storage: Storage, warn: Warn): Promise<void> {
  const firstSeen = new Map<string, number>();
  for (let pause = 20; ; pause = Math.min(2 * pause, LONGEST_POLL)) {
    const now = Date.now();
    let isRunning = false;
    for (const { key, modified } of await storage.list(NOTICES)) {
      const renewal = `${key} ${modified}`;
      const since = firstSeen.get(renewal) ?? Date.now();
      firstSeen.set(renewal, since);
      if (now - since < ABANDONED_AFTER && now - modified < SURELY_ABANDONED_AFTER)
        isRunning = true;
      else await storage.remove(key).catch(() => undefined);
    }
    if (!isRunning) return;
    warn(`Waiting for a prune of ${storage.location} to end.`);
    await sleep(pause);
  }
}
