/* Kernel byte-range locks: they conflict with Python's `lockf`, and a dead process frees them. */
import { closeSync, constants, fchmodSync, fstatSync, openSync, rmSync, statSync } from "node:fs";
import { hasErrorCode, TspackError } from "./errors.ts";
import { tryLockRange } from "./range-locks.ts";
import type { HeldRange } from "./range-request.ts";
import { prepareSharedFile } from "./shared-folder-modes.ts";

export type LockMode = "shared" | "exclusive";

export interface Lock {
  /** Makes an exclusive lock shared, leaving no moment at which another process could take it. */
  downgrade(): void;
  /** May be called more than once. */
  release(): void;
}

export interface LockTarget {
  readonly path: string;
  /** The whole file unless given. */
  readonly range?: { readonly start: number; readonly length: number };
  /** The file exists only while the lock is held. For exclusive locks in folders that users see. */
  readonly transient?: boolean;
}

export interface WaitOptions {
  /** Called once, if the lock is not free within a moment. */
  readonly onWait?: () => void;
  readonly signal?: AbortSignal;
  /** Without it, the wait has no end. */
  readonly timeoutSeconds?: number;
}

/** Stands in where locks are turned off, or where nothing can change. */
export const NO_LOCK: Lock = { downgrade() {}, release() {} };

const QUIET_MILLISECONDS = 200;
const LONGEST_POLL_MILLISECONDS = 100;
const READ_ONLY = ["EACCES", "EROFS", "EPERM"];

function openOrCreate(path: string): number {
  try {
    return openSync(path, constants.O_RDWR);
  } catch (error) {
    if (!hasErrorCode(error, "ENOENT")) throw error;
  }
  const mode = prepareSharedFile(path);
  const descriptor = openSync(path, constants.O_RDWR | constants.O_CREAT);
  try {
    if (mode !== undefined) fchmodSync(descriptor, mode);
  } catch {
    // Another user made it at the same moment.
  }
  return descriptor;
}

/** Undefined for a reader that can neither find the file nor create it. */
function openLockFile(path: string, mode: LockMode): number | undefined {
  try {
    return openOrCreate(path);
  } catch (error) {
    if (mode === "exclusive" || !hasErrorCode(error, ...READ_ONLY)) throw error;
  }
  try {
    return openSync(path, "r");
  } catch (error) {
    if (hasErrorCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

/**
 * Takes a lock if it is free. Two locks taken by one process exclude each other just as those of
 * two processes do.
 */
export async function tryLock(target: LockTarget, mode: LockMode): Promise<Lock | undefined> {
  const { start, length } = target.range ?? { start: 0, length: 0 };
  const descriptor = openLockFile(target.path, mode);
  if (descriptor === undefined) return NO_LOCK;
  const { path } = target;
  let held: HeldRange | undefined;
  try {
    held = await tryLockRange({ path, descriptor, start, length, shared: mode === "shared" });
  } catch (cause) {
    if (cause instanceof TspackError) throw cause;
    throw new TspackError("LOCKS_UNSUPPORTED", `The file system cannot lock ${path}.`, {
      hint: "Set config:locks to false, and run only one command that writes at a time.",
      cause,
    });
  } finally {
    if (!held) closeSync(descriptor);
  }
  if (!held) return undefined;
  const close = (): void => {
    // Closing alone is not enough: a child between fork and exec shares the descriptor.
    held?.unlock();
    held = undefined;
    closeSync(descriptor);
  };
  // The last holder may have deleted the file since it was opened here, and a third made a new one.
  if (
    target.transient &&
    statSync(path, { throwIfNoEntry: false })?.ino !== fstatSync(descriptor).ino
  ) {
    close();
    return undefined;
  }
  return {
    downgrade: () => held?.downgrade(),
    release() {
      if (!held) return;
      if (target.transient) rmSync(path, { force: true });
      close();
    },
  };
}

/** Waits for a lock. It polls, because a blocking call could be neither aborted nor timed out. */
export async function acquireLock(
  target: LockTarget,
  mode: LockMode,
  { onWait, signal, timeoutSeconds = Infinity }: WaitOptions = {},
): Promise<Lock> {
  const started = Date.now();
  let announced = false;
  for (let delay = 2; ; delay = Math.min(delay * 2, LONGEST_POLL_MILLISECONDS)) {
    signal?.throwIfAborted();
    const lock = await tryLock(target, mode);
    if (lock) return lock;
    const waited = Date.now() - started;
    if (waited >= timeoutSeconds * 1000) {
      throw new TspackError(
        "LOCK_TIMEOUT",
        `Another process has held ${target.path} for over ${timeoutSeconds} s.`,
        { hint: "Try again when it has finished, or raise the lock timeout in config.yaml." },
      );
    }
    if (!announced && waited >= QUIET_MILLISECONDS) {
      announced = true;
      onWait?.();
    }
    await new Promise((resolve) => setTimeout(resolve, delay * (0.5 + Math.random())));
  }
}
