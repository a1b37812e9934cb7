import { closeSync, constants, openSync, readSync, rmSync, writeSync } from "node:fs";
import { hasErrorCode } from "./errors.ts";
import { makeNamedPipe } from "./process-pipe.ts";
import { JOBSERVER_VARIABLE } from "./process.ts";

/** A pipe holds at least this many tokens without blocking. */
const MOST_TOKENS = 4096;

/**
 * GNU make's way to share a number of jobs: a pipe of tokens. Each build occupies one job, and the
 * makes within it take further tokens as they can. The first job needs no token.
 */
export class Jobserver {
  readonly #path: string;
  readonly #descriptor: number;
  #builds = 0;

  /** With `outerPath`, the tokens are those of a make that runs tspack. */
  constructor(
    readonly jobs: number,
    private readonly outerPath?: string,
  ) {
    this.#path = outerPath ?? makeNamedPipe();
    this.#descriptor = openSync(this.#path, constants.O_RDWR | constants.O_NONBLOCK);
    this.#refill();
  }

  /** Takes a job for one more build, if there is one free. */
  tryAcquire(): boolean {
    if (this.#builds > 0 && this.#take(1) === 0) return false;
    this.#builds++;
    return true;
  }

  release(): void {
    if (--this.#builds > 0) writeSync(this.#descriptor, "+");
    else this.#refill();
  }

  /** make 4.4 and ninja 1.13 open the pipe by name; an older make must inherit it. */
  variables(style: "named" | "inherited"): Record<string, string> {
    const address = style === "named" && !/\s/.test(this.#path) ? `fifo:${this.#path}` : "3,4";
    // Before make 4.2 the option had another name. Each version ignores the one it does not know.
    const older = address === "3,4" ? ` --jobserver-fds=${address}` : "";
    return {
      MAKEFLAGS: `-j${this.jobs}${older} --jobserver-auth=${address}`,
      [JOBSERVER_VARIABLE]: this.#path,
    };
  }

  close(): void {
    closeSync(this.#descriptor);
    if (!this.outerPath) rmSync(this.#path, { force: true });
  }

  /** A make that was killed never returns its tokens, so they are counted afresh when idle. */
  #refill(): void {
    if (this.outerPath) return;
    this.#take(MOST_TOKENS);
    writeSync(this.#descriptor, "+".repeat(Math.min(this.jobs - 1, MOST_TOKENS)));
  }

  #take(count: number): number {
    try {
      return readSync(this.#descriptor, Buffer.alloc(count));
    } catch (error) {
      if (hasErrorCode(error, "EAGAIN")) return 0;
      throw error;
    }
  }
}
