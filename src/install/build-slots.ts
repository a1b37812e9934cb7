import type { Jobserver } from "../system/jobserver.ts";

/** Makes return their tokens without telling anyone, so the pipe is polled. */
const POLL_MILLISECONDS = 10;

/** Lets builds start, the highest priority first, while the jobserver and the limit have room. */
export class BuildSlots {
  readonly #queue = new Map<() => void, number>();
  #running = 0;
  #turn: NodeJS.Immediate | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly jobserver: Jobserver,
    private readonly limit: number,
  ) {}

  /** Runs `work` in a slot. */
  async use<Result>(
    priority: number,
    signal: AbortSignal,
    work: () => Promise<Result>,
  ): Promise<Result> {
    await new Promise<void>((resolve, reject) => {
      signal.throwIfAborted();
      const start = (): void => {
        signal.removeEventListener("abort", leave);
        resolve();
      };
      const leave = (): void => {
        this.#queue.delete(start);
        reject(signal.reason);
      };
      signal.addEventListener("abort", leave);
      this.#queue.set(start, priority);
      this.#admitSoon();
    });
    try {
      return await work();
    } finally {
      this.#running--;
      this.jobserver.release();
      this.#admitSoon();
    }
  }

  /** Not at once: the dependents of a build that has just ended are about to ask too. */
  #admitSoon(): void {
    clearImmediate(this.#turn);
    this.#turn = setImmediate(() => this.#admit());
  }

  #admit(): void {
    clearTimeout(this.#timer);
    for (const [start] of [...this.#queue].sort(([, a], [, b]) => b - a)) {
      if (this.#running >= this.limit) return;
      if (!this.jobserver.tryAcquire()) {
        this.#timer = setTimeout(() => this.#admit(), POLL_MILLISECONDS);
        return;
      }
      this.#queue.delete(start);
      this.#running++;
      start();
    }
  }
}
