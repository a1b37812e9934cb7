import type { MonitorRecord } from "../records.ts";
import { fileNameOf, saveRecord } from "./saved-reports.ts";

export interface Delivery {
  readonly sent: number;
  readonly saved: number;
  /** Why records did not reach the monitor. */
  readonly sendError?: unknown;
  /** Why records were lost. */
  readonly saveError?: unknown;
}

export type Send = (records: readonly MonitorRecord[]) => Promise<void>;

/**
 * Delivers records in the background, so that no build waits for the monitor or fails with it.
 * After the first failure to send, and without `send`, records go to files in `folder`.
 */
export class Outbox {
  /** By file name, so that a slow monitor gets only the latest state of each build. */
  readonly #waiting = new Map<string, MonitorRecord>();
  readonly #sent = new Set<string>();
  readonly #saved = new Set<string>();
  #sending: Promise<void> | undefined;
  #sendError: unknown;
  #saveError: unknown;

  constructor(
    readonly folder: string,
    private send: Send | undefined,
  ) {}

  add(record: MonitorRecord): void {
    if (!this.send) return this.#save(record);
    this.#waiting.set(fileNameOf(record), record);
    this.#sending ??= Promise.resolve().then(() => this.#sendWaiting());
  }

  /** Waits until every record has been sent or saved. */
  async flush(): Promise<Delivery> {
    await this.#sending;
    return {
      sent: this.#sent.size,
      saved: this.#saved.size,
      sendError: this.#sendError,
      saveError: this.#saveError,
    };
  }

  async #sendWaiting(): Promise<void> {
    for (const [name, record] of this.#waiting) {
      this.#waiting.delete(name);
      try {
        if (!this.send) this.#save(record);
        else await this.send([record]).then(() => this.#sent.add(name));
      } catch (error) {
        this.#sendError = error;
        // What still waits is saved before anything newer can be, as no await comes between.
        this.send = undefined;
        this.#save(record);
      }
    }
    this.#sending = undefined;
  }

  #save(record: MonitorRecord): void {
    try {
      saveRecord(this.folder, record);
      this.#saved.add(fileNameOf(record));
    } catch (error) {
      this.#saveError ??= error;
    }
  }
}
