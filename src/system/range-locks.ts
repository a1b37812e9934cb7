/* Node cannot call fcntl. A library's binary does it on common Linux machines, and Python elsewhere. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { hasErrorCode } from "./errors.ts";
import type { HeldRange, RangeRequest } from "./range-request.ts";

interface Binding {
  tryLock(descriptor: number, start: number, length: number, exclusive: boolean): void;
  unlock(descriptor: number, start: number, length: number): void;
}

/**
 * Its Linux binaries need nothing that musl lacks, but its own loader looks for others there. On
 * macOS it locks only whole files.
 */
function loadBinding(): Binding | null {
  if (process.platform !== "linux") return null;
  const load = process.getBuiltinModule("node:module").createRequire(import.meta.url);
  const folder = dirname(load.resolve("fs-native-extensions"));
  const path = join(folder, "prebuilds", `linux-${process.arch}`, "fs-native-extensions.node");
  return existsSync(path) ? (load(path) as Binding) : null;
}

let binding: Binding | null | undefined;

/** Gives nothing if another holds the range, be it this process. */
export async function tryLockRange(request: RangeRequest): Promise<HeldRange | undefined> {
  if (binding === undefined) binding = loadBinding();
  const native = binding;
  if (!native) return (await import("./python-locks.ts")).tryLockByPython(request);
  const { descriptor, start, length, shared } = request;
  try {
    native.tryLock(descriptor, start, length, !shared);
  } catch (error) {
    // POSIX lets a file system report a lock that is taken as EACCES.
    if (hasErrorCode(error, "EAGAIN", "EACCES")) return undefined;
    throw error;
  }
  return {
    downgrade: () => native.tryLock(descriptor, start, length, false),
    unlock: () => native.unlock(descriptor, start, length),
  };
}
