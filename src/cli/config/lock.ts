import { join } from "node:path";
import { acquireLock, NO_LOCK } from "../../system/lock.ts";
import type { Context } from "../context.ts";
import { configOf } from "../parts/config.ts";

/** Keeps two of a user's commands from reading the same file and then each writing its own change. */
export async function withConfigLock<Result>(
  context: Context,
  edit: () => Result,
): Promise<Result> {
  const config = configOf(context);
  const directory = config.reader.cacheDirectory;
  const onWait = (): void =>
    context.terminal.note("Waiting for another tspack to finish editing config");
  // Where there can be no lock, each write is still whole.
  const lock = directory
    ? await acquireLock({ path: join(directory, "..", "config.lock") }, "exclusive", {
        onWait,
      }).catch(() => NO_LOCK)
    : NO_LOCK;
  try {
    config.reload();
    return edit();
  } finally {
    lock.release();
  }
}
