import { join } from "node:path";
import {
  acquireLock,
  NO_LOCK,
  tryLock,
  type Lock,
  type LockMode,
  type LockTarget,
  type WaitOptions,
} from "../system/lock.ts";
import { databaseDirectory } from "./database.ts";

export interface LockSettings {
  readonly enabled: boolean;
  readonly databaseTimeoutSeconds?: number;
  readonly prefixTimeoutSeconds?: number;
  /** Told what this process is waiting for. */
  readonly onWait?: (message: string) => void;
}

const BASE32 = "abcdefghijklmnopqrstuvwxyz234567";
const RANGE_LENGTH = 1024;

/**
 * Spack locks the one byte whose offset is the first 63 bits of the hash. An offset here is a
 * double, with 53, so this is the aligned range around that byte.
 */
export function prefixLockRange(hash: string): { start: number; length: number } {
  let bits = 0n;
  for (const digit of hash.slice(0, 11)) bits = bits * 32n + BigInt(BASE32.indexOf(digit) & 31);
  return { start: Number(bits >> 2n) * RANGE_LENGTH, length: RANGE_LENGTH };
}

/** The lock files that tspack and Spack share. */
export class StoreLocks {
  readonly #directory: string;

  constructor(
    root: string,
    private readonly settings: LockSettings,
  ) {
    this.#directory = databaseDirectory(root);
  }

  get enabled(): boolean {
    return this.settings.enabled;
  }

  async database(): Promise<Lock> {
    if (!this.enabled) return NO_LOCK;
    return acquireLock({ path: join(this.#directory, "lock") }, "exclusive", {
      timeoutSeconds: this.settings.databaseTimeoutSeconds,
      onWait: () =>
        this.settings.onWait?.("Waiting for another process to finish with the database"),
    });
  }

  async prefix(
    { name, hash }: { name: string; hash: string },
    mode: LockMode,
    options: WaitOptions,
  ): Promise<Lock> {
    if (!this.enabled) return NO_LOCK;
    const activity = mode === "shared" ? "installing or removing" : "installing or using";
    const message = `Waiting for another process that is ${activity} ${name}/${hash.slice(0, 7)}`;
    return acquireLock(this.#target(hash), mode, {
      signal: options.signal,
      timeoutSeconds: options.timeoutSeconds ?? this.settings.prefixTimeoutSeconds,
      onWait: options.onWait ?? (() => this.settings.onWait?.(message)),
    });
  }

  async tryPrefix(hash: string, mode: LockMode): Promise<Lock | undefined> {
    return this.enabled ? tryLock(this.#target(hash), mode) : NO_LOCK;
  }

  /** Only tspack takes these. See src/install/lock-replacements.ts. */
  async turn(
    { name, hash }: { name: string; hash: string },
    mode: LockMode,
    signal: AbortSignal,
  ): Promise<Lock> {
    if (!this.enabled) return NO_LOCK;
    const message = `Waiting for another process that is replacing or using ${name}/${hash.slice(0, 7)}`;
    return acquireLock(this.#target(hash, "tspack/turn_lock"), mode, {
      signal,
      timeoutSeconds: this.settings.prefixTimeoutSeconds,
      onWait: () => this.settings.onWait?.(message),
    });
  }

  #target(hash: string, file = "prefix_lock"): LockTarget {
    return { path: join(this.#directory, file), range: prefixLockRange(hash) };
  }
}
