import type { Warn } from "../system/errors.ts";
import { acquireLock, NO_LOCK } from "../system/lock.ts";

export interface ViewAccess {
  /** `config:locks` */
  readonly locks: boolean;
  readonly warn: Warn;
}

/** Orders the commands that change one view, which may come from several environments or stores. */
export async function withViewLock<Result>(
  path: string,
  { locks, warn }: ViewAccess,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const onWait = (): void => warn(`Waiting for another process that holds ${path}`);
  const lock = locks
    ? await acquireLock({ path, transient: true }, "exclusive", { onWait })
    : NO_LOCK;
  try {
    return await work();
  } finally {
    lock.release();
  }
}
