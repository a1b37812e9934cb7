import { join } from "node:path";
import { acquireLock, NO_LOCK, type Lock } from "../system/lock.ts";
import { activeLocationOf, environmentLockPath } from "./active-environment.ts";
import { configOf } from "./config.ts";
import type { Context } from "./context.ts";

/** Where there can be no lock, each write is still whole. */
function lockIfPossible({ reporter }: Context, path: string | undefined): Promise<Lock> | Lock {
  if (!path) return NO_LOCK;
  const onWait = (): void => reporter.note("Waiting for another tspack to finish editing config");
  return acquireLock({ path }, "exclusive", { onWait }).catch(() => NO_LOCK);
}

/**
 * Keeps two commands from reading the same file and then each writing its own change. That file may
 * be the active spack.yaml, so the environment is locked first, unless `edit` spares the manifest.
 */
export async function withConfigLock<Result>(
  context: Context,
  edit: () => Result,
  { sparesManifest = false } = {},
): Promise<Result> {
  const config = configOf(context);
  const location = sparesManifest ? undefined : activeLocationOf(context);
  const directory = config.reader.cacheDirectory;
  const locks = [
    await lockIfPossible(context, location && environmentLockPath(location)),
    await lockIfPossible(context, directory && join(directory, "..", "config.lock")),
  ];
  try {
    config.reload();
    return edit();
  } finally {
    for (const lock of locks) lock.release();
  }
}

/** For an edit of the manifest in `directory` that must work even if its config cannot be read. */
export async function withManifestLock(
  context: Context,
  directory: string,
  edit: () => void,
): Promise<void> {
  const lock = await lockIfPossible(context, environmentLockPath({ directory }));
  try {
    edit();
  } finally {
    lock.release();
  }
}
