/* Each commit rewrites the whole index, so one commit for each package would cost the store's size squared. */
import { setImmediate } from "node:timers/promises";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Store } from "../store/store.ts";
import type { Lock } from "../system/lock.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { HookEvent, Hooks } from "./hooks.ts";

export interface RemovalSettings {
  readonly store: Store;
  readonly hooks: Hooks;
  readonly signal: AbortSignal;
  readonly onRemoved: (node: ConcreteSpec) => void;
}

/** The hashes of packages that still have their records, but go in the same commit. */
export type Leaving = Pick<ReadonlySet<string>, "has">;

export interface RemovalPolicy {
  /** Another process has the prefix. Waits for it, or gives nothing to pass over it. */
  readonly whenLocked: (node: ConcreteSpec) => Promise<Lock | undefined>;
  /** Throws to keep the package. It runs before the hooks, and again under the database's lock. */
  readonly check: (node: ConcreteSpec, leaving: Leaving) => void;
  /** Throws to stop. What was ready to go by then still goes. */
  readonly onRefused: (node: ConcreteSpec, error: unknown) => void;
}

/** Each holds a descriptor for its lock, and 1,024 is a common limit. */
const BATCH_PACKAGES = 500;
/** Slow hooks must not keep locks, and the news of progress, for long. */
const BATCH_MILLISECONDS = 5000;

class Batch {
  readonly #locks: Lock[] = [];
  readonly #ready = new Map<string, Omit<HookEvent, "name">>();
  #startedAt = 0;

  constructor(
    private readonly settings: RemovalSettings,
    private readonly policy: RemovalPolicy,
  ) {}

  get isFull(): boolean {
    const { length } = this.#locks;
    return length >= BATCH_PACKAGES || Date.now() - this.#startedAt > BATCH_MILLISECONDS;
  }

  async add(node: ConcreteSpec, lock: Lock): Promise<void> {
    const { store, hooks, signal } = this.settings;
    if (this.#locks.push(lock) === 1) this.#startedAt = Date.now();
    const record = store.recordOf(node.hash);
    // Another process may have removed it while this one waited.
    if (!record || record.status === "missing") return;
    try {
      store.requireChangeable(node, "uninstall");
      this.policy.check(node, this.#ready);
    } catch (error) {
      return this.policy.onRefused(node, error);
    }
    const event = { spec: node, prefix: record.path, explicit: record.explicit };
    await hooks.run({ name: "pre_uninstall", ...event }, signal);
    pausePoint("uninstall:before-remove");
    // Without hooks nothing else here lets Node take in a Ctrl-C.
    await setImmediate();
    signal.throwIfAborted();
    this.#ready.set(node.hash, event);
  }

  /** Removes what is ready, and leaves the batch empty and without locks. */
  async commit(): Promise<void> {
    const { store, hooks, onRemoved } = this.settings;
    const refusals = new Map<ConcreteSpec, unknown>();
    const stillFree = (nodes: readonly ConcreteSpec[]): ConcreteSpec[] => {
      const leaving = new Set<string>();
      return nodes.filter((node) => {
        try {
          this.policy.check(node, leaving);
          leaving.add(node.hash);
        } catch (error) {
          refusals.set(node, error);
        }
        return leaving.has(node.hash);
      });
    };
    try {
      const ready = Array.from(this.#ready.values(), ({ spec }) => spec);
      if (ready.length === 0) return;
      await hooks.beforeRemoval?.(ready);
      const removed = await store.remove(ready, stillFree);
      pausePoint("uninstall:removed");
      for (const node of removed) {
        await hooks.run({ name: "post_uninstall", ...this.#ready.get(node.hash)! });
        onRemoved(node);
      }
    } finally {
      this.#ready.clear();
      for (const lock of this.#locks.splice(0)) lock.release();
    }
    for (const [node, error] of refusals) this.policy.onRefused(node, error);
  }
}

/** Removes `nodes` in their order. It never waits while it holds a lock, so it joins no deadlock. */
export async function removeInBatches(
  nodes: readonly ConcreteSpec[],
  settings: RemovalSettings,
  policy: RemovalPolicy,
): Promise<void> {
  const { store, signal } = settings;
  const batch = new Batch(settings, policy);
  try {
    for (const node of nodes) {
      signal.throwIfAborted();
      let lock = await store.tryLockPrefix(node, "exclusive");
      if (!lock) await batch.commit();
      lock ??= await policy.whenLocked(node);
      if (lock) await batch.add(node, lock);
      if (batch.isFull) await batch.commit();
    }
  } finally {
    // Also after a veto or Ctrl-C, since the hooks of those that are ready have run.
    await batch.commit();
  }
}
