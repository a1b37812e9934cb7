import { execa } from "execa";
import { once } from "node:events";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { prefixLockRange } from "../../src/store/store-locks.ts";
import { acquireLock, tryLock } from "../../src/system/lock.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const lockFile = () => ({ path: join(temporaryDirectory(), "new", "lock") });

test("readers share, and a writer excludes", async () => {
  const target = lockFile();
  const writer = await acquireLock(target, "exclusive");
  expect(await tryLock(target, "shared")).toBeUndefined();
  writer.downgrade();
  const reader = await acquireLock(target, "shared");
  writer.release();
  writer.release();
  expect(await tryLock(target, "exclusive")).toBeUndefined();
  reader.release();
  (await acquireLock(target, "exclusive")).release();
});

test("a wait is announced once, and can time out or be aborted", async () => {
  const target = lockFile();
  const held = await acquireLock(target, "exclusive");
  const onWait = vi.fn();
  const waiting = acquireLock(target, "shared", { onWait, timeoutSeconds: 0.8 });
  await expect(waiting).rejects.toMatchObject({ code: "LOCK_TIMEOUT" });
  expect(onWait).toHaveBeenCalledOnce();
  const signal = AbortSignal.timeout(20);
  await expect(acquireLock(target, "shared", { signal })).rejects.toMatchObject({
    name: "TimeoutError",
  });
  held.release();
});

const HOLD_ONE_BYTE = `
import base64, fcntl, sys
byte = int.from_bytes(base64.b32decode(sys.argv[2], casefold=True), "big") >> (160 - 63)
file = open(sys.argv[1], "w")
fcntl.lockf(file, fcntl.LOCK_EX, 1, byte)
print(flush=True)
sys.stdin.read()
`;

test.runIf(hasTools("python3")).each(["7".repeat(32), "a".repeat(32), "k3vq5zr2".repeat(4)])(
  "the byte that Spack locks for %s is covered, and freed when its holder dies",
  async (hash) => {
    const path = join(temporaryDirectory(), "prefix_lock");
    const holder = execa("python3", ["-c", HOLD_ONE_BYTE, path, hash], { reject: false });
    await once(holder.stdout, "data");
    const target = { path, range: prefixLockRange(hash) };
    expect(await tryLock(target, "shared")).toBeUndefined();
    const neighbour = `${hash.slice(0, 9)}b${hash.slice(10)}`;
    (
      await acquireLock({ path, range: prefixLockRange(neighbour) }, "exclusive", {
        timeoutSeconds: 0,
      })
    ).release();
    holder.kill("SIGKILL");
    await holder;
    (await acquireLock(target, "exclusive", { timeoutSeconds: 0 })).release();
  },
);
