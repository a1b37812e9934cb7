import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { TspackError } from "./errors.ts";
import { findPython } from "./find-python.ts";
import { packageRoot } from "./package-root.ts";
import type { HeldRange, RangeRequest } from "./range-request.ts";

/** One Python process that holds all of this one's locks, and ends with it. */
class LockHolder {
  readonly #input: Socket;
  readonly #output: Socket;
  readonly #waiting: ((answer: string) => void)[] = [];
  #lastId = 0;

  constructor() {
    const script = join(packageRoot, "share/spack/python/hold_locks.py");
    // In a session of its own: Ctrl-C must not free the locks while tspack is still tidying up.
    const child = spawn(findPython(process.env, "Locks on this system"), ["-I", "-S", script], {
      stdio: ["pipe", "pipe", "inherit"],
      cwd: "/",
      detached: true,
    });
    this.#input = child.stdin as Socket;
    this.#output = child.stdout as Socket;
    for (const handle of [child, this.#input, this.#output]) handle.unref();
    this.#input.on("error", () => undefined);
    createInterface(this.#output)
      .on("line", (answer) => {
        this.#waiting.shift()?.(answer);
        if (this.#waiting.length === 0) this.#output.unref();
      })
      .on("close", () => {
        // Going on without them could damage the store, which survives a crash at any point.
        throw new TspackError("LOCKS_LOST", "The process that held tspack's locks has ended.");
      });
  }

  async tryLock({ path, start, length, shared }: RangeRequest): Promise<HeldRange | undefined> {
    const id = ++this.#lastId;
    const send = (verb: string, ...rest: unknown[]): void =>
      void this.#input.write(`${JSON.stringify([verb, id, ...rest])}\n`);
    this.#output.ref();
    // JSON would round the last digits of an offset above 2^53.
    send("lock", resolve(path), String(BigInt(start)), length, shared);
    const answer = await new Promise<string>((done) => this.#waiting.push(done));
    if (answer === "busy") return undefined;
    if (answer !== "held") throw Object.assign(new Error(answer), { code: answer });
    return { downgrade: () => send("downgrade"), unlock: () => send("unlock") };
  }
}

let holder: LockHolder | undefined;

export function tryLockByPython(request: RangeRequest): Promise<HeldRange | undefined> {
  return (holder ??= new LockHolder()).tryLock(request);
}
