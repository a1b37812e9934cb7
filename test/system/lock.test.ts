import { execa } from "execa";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { prefixLockRange } from "../../src/store/store-locks.ts";
import { acquireLock, tryLock } from "../../src/system/lock.ts";
import { tryLockByPython } from "../../src/system/python-locks.ts";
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

describe.runIf(hasTools("python3"))("locks that Python holds", () => {
  function setUp() {
    const path = join(temporaryDirectory(), "lock");
    writeFileSync(path, "");
    const take = (start: number, length: number, shared: boolean) =>
      tryLockByPython({ path, descriptor: -1, start, length, shared });
    /** As another process sees it. */
    async function isFree(start: number, mode: "shared" | "exclusive" = "exclusive") {
      // The holder answers in order, so it has done all that came before.
      (await take(1e6, 1, true))?.unlock();
      const lock = await tryLock({ path, range: { start, length: 1 } }, mode);
      lock?.release();
      return lock !== undefined;
    }
    return { path, take, isFree };
  }

  test("exclude each other and other processes, to the byte", async () => {
    const { path, take, isFree } = setUp();
    const { start, length } = prefixLockRange("k3vq5zr2".repeat(4));
    const writer = (await take(start, length, false))!;
    expect(await take(start, length, true)).toBeUndefined();
    const neighbours = [start - length, start, start + length];
    expect(await Promise.all(neighbours.map((at) => isFree(at)))).toEqual([true, false, true]);
    writer.downgrade();
    expect([await isFree(start, "shared"), await isFree(start)]).toEqual([true, false]);
    writer.unlock();
    const other = await acquireLock({ path }, "exclusive");
    expect(await take(0, 0, true)).toBeUndefined();
    other.release();
  });

  test("keep a range until its last reader leaves", async () => {
    const { take, isFree } = setUp();
    const [whole, part] = [(await take(0, 0, true))!, (await take(10, 10, true))!];
    whole.unlock();
    expect([await isFree(9), await isFree(10), await isFree(20)]).toEqual([true, false, true]);
    part.unlock();
    expect(await isFree(10)).toBe(true);
  });
});
