import type { Jobserver } from "../system/jobserver.ts";

/** Makes return their tokens without telling anyone, so the pipe is polled. */
const POLL_MILLISECONDS = 10;

/** Lets builds start, first come first served, while the jobserver and the limit have room. */
export class BuildSlots {
  readonly #queue = new Set<() => void>();
  #running = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly jobserver: Jobserver,
    private readonly limit: number,
  ) {}

  /** Runs `work` in a slot. */
  async use<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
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
      this.#queue.add(start);
      this.#admit();
    });
    try {
      return await work();
    } finally {
      this.#running--;
      this.jobserver.release();
      this.#admit();
    }
  }

  #admit(): void {
    clearTimeout(this.#timer);
    for (const start of this.#queue) {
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
