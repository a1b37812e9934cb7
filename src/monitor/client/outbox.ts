import { readFileSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { hasErrorCode } from "../../system/errors.ts";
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

const RETRY_MILLISECONDS = 1000;

/**
 * Delivers records in the background, so that no build waits for the monitor or fails with it.
 * While the monitor is down, and without `send`, they wait in files in `folder`, where they outlive
 * a kill. A file goes once the monitor has its record, or a later state of it.
 */
export class Outbox {
  /** By file name, so that a slow monitor gets only the latest state of each build. */
  readonly #waiting = new Map<string, MonitorRecord | "saved">();
  readonly #sent = new Set<string>();
  readonly #saved = new Set<string>();
  #sending: Promise<void> | undefined;
  #retry: NodeJS.Timeout | undefined;
  #outage: { readonly since: number; readonly error: unknown } | undefined;
  /** By file name. The monitor is up, and would only refuse these again. */
  readonly #refusals = new Map<string, unknown>();
  readonly #saveErrors = new Map<string, unknown>();

  constructor(
    readonly folder: string,
    private readonly send: Send | undefined,
  ) {}

  add(record: MonitorRecord): void {
    this.#waiting.set(fileNameOf(record), record);
    if (this.#outage || !this.send) this.#saveWaiting();
    else this.#startSending();
  }

  /** Waits until every record has been sent or saved. */
  async settle(): Promise<void> {
    await this.#sending;
  }

  /** Tries once more to send what waits, and goes on until the outage has lasted this long. */
  async close(patienceMilliseconds: number): Promise<Delivery> {
    this.#startSending();
    await this.settle();
    while (this.#outage && Date.now() < this.#outage.since + patienceMilliseconds) {
      await sleep(RETRY_MILLISECONDS / 4);
      await this.settle();
    }
    clearTimeout(this.#retry);
    return {
      sent: this.#sent.size,
      saved: this.#saved.size,
      sendError: this.#outage?.error ?? [...this.#refusals.values()].at(0),
      saveError: [...this.#saveErrors.values()].at(0),
    };
  }

  #startSending(): void {
    const { send } = this;
    clearTimeout(this.#retry);
    if (send) this.#sending ??= Promise.resolve().then(() => this.#sendWaiting(send));
  }

  async #sendWaiting(send: Send): Promise<void> {
    for (const [name, entry] of this.#waiting) {
      this.#waiting.delete(name);
      try {
        await send(entry === "saved" ? this.#readSaved(name) : [entry]);
        this.#outage = undefined;
        this.#noteSent(name);
      } catch (error) {
        // A later state may have come meanwhile, which then stands for this one.
        const isLatest = !this.#waiting.has(name);
        if (hasErrorCode(error, "MONITOR_REFUSED")) {
          this.#outage = undefined;
          this.#refusals.set(name, error);
          if (isLatest && entry !== "saved") this.#save(name, entry);
          continue;
        }
        if (isLatest) this.#waiting.set(name, entry);
        this.#outage = { since: this.#outage?.since ?? Date.now(), error };
        this.#saveWaiting();
        this.#retry = setTimeout(() => this.#startSending(), RETRY_MILLISECONDS).unref();
        break;
      }
    }
    this.#sending = undefined;
  }

  /** Nothing, if `monitor upload --delete` has taken the file meanwhile. */
  #readSaved(name: string): MonitorRecord[] {
    try {
      const text = readFileSync(join(this.folder, name), "utf8");
      return (JSON.parse(text) as { records: MonitorRecord[] }).records;
    } catch (error) {
      if (hasErrorCode(error, "ENOENT")) return [];
      throw error;
    }
  }

  #noteSent(name: string): void {
    this.#sent.add(name);
    this.#refusals.delete(name);
    this.#saveErrors.delete(name);
    if (this.#waiting.has(name) || !this.#saved.delete(name)) return;
    try {
      rmSync(join(this.folder, name));
      if (this.#saved.size === 0) rmdirSync(this.folder);
    } catch {
      // A file that stays does no harm: sending a report again changes nothing.
    }
  }

  /** Logs are large, so a record that is in a file is not also kept in memory. */
  #saveWaiting(): void {
    for (const [name, entry] of this.#waiting)
      if (entry !== "saved" && this.#save(name, entry)) this.#waiting.set(name, "saved");
  }

  #save(name: string, record: MonitorRecord): boolean {
    try {
      saveRecord(this.folder, record);
      this.#saved.add(name);
      this.#saveErrors.delete(name);
      return true;
    } catch (error) {
      this.#saveErrors.set(name, error);
      return false;
    }
  }
}
