/* What the submitting host and a job exchange. It lies in the store, which both must see anyway. */
import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { databaseDirectory } from "../../store/database.ts";
import { prefixLockRange } from "../../store/store-locks.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { hasErrorCode } from "../../system/errors.ts";
import { acquireLock, tryLock, type Lock, type LockTarget } from "../../system/lock.ts";
import type { TaskResult } from "../executor.ts";

export interface JobEnding extends Pick<TaskResult, "status" | "seconds"> {
  readonly error?: { readonly code: string; readonly message: string; readonly hint?: string };
}

/** One line of a job's journal. */
export interface JournalEntry {
  readonly activity?: string;
  readonly warning?: string;
  readonly ending?: JobEnding;
}

const HASH_LENGTH = 32;

/** Each user has a folder, as none can see or cancel another's jobs. */
export const jobsDirectory = (storeRoot: string, user: string): string =>
  join(databaseDirectory(storeRoot), `tspack-slurm-${user}`);

export class JobFolder {
  readonly requestPath: string;
  /** All that the job would otherwise download: a source mirror, or the archive of a binary. */
  readonly inputs: string;
  readonly archivePath: string;
  readonly #unreportedPath: string;

  constructor(readonly path: string) {
    this.requestPath = join(path, "request.json");
    this.inputs = join(path, "inputs");
    this.archivePath = join(this.inputs, "binary.tar.gz");
    this.#unreportedPath = join(path, "unreported");
  }

  static of(directory: string, { name, hash }: ConcreteSpec): JobFolder {
    return new JobFolder(join(directory, `${name}-${hash}`));
  }

  static allIn(directory: string): JobFolder[] {
    return readdirSync(directory, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && /-[a-z2-7]{32}$/.test(entry.name))
      .map(({ name }) => new JobFolder(join(directory, name)));
  }

  get hash(): string {
    return this.path.slice(-HASH_LENGTH);
  }

  /** The last job submitted here, until a user has been told how it ended. */
  get unreportedJob(): string | undefined {
    try {
      return readFileSync(this.#unreportedPath, "utf8");
    } catch (error) {
      if (hasErrorCode(error, "ENOENT")) return undefined;
      throw error;
    }
  }

  logPath(id: string): string {
    return join(this.path, `job-${id}.log`);
  }

  /** For sbatch, which takes %j for the id. */
  get logPattern(): string {
    return new JobFolder(this.path.replaceAll("%", "%%")).logPath("%j");
  }

  journalPath(id: string): string {
    return join(this.path, `job-${id}.jsonl`);
  }

  /** Held from looking for a job to submitting one, so that two commands do not both submit. */
  lock(signal: AbortSignal): Promise<Lock> {
    return acquireLock(this.#lockTarget(), "exclusive", { signal });
  }

  tryLock(): Promise<Lock | undefined> {
    return tryLock(this.#lockTarget(), "exclusive");
  }

  writeRequest(request: unknown): void {
    mkdirSync(this.path, { recursive: true });
    writeFileAtomic(this.requestPath, JSON.stringify(request), { durable: false });
  }

  record(id: string, entry: JournalEntry): void {
    appendFileSync(this.journalPath(id), `${JSON.stringify(entry)}\n`);
  }

  markSubmitted(id: string): void {
    writeFileAtomic(this.#unreportedPath, id, { durable: false });
  }

  markReported(id: string): void {
    if (this.unreportedJob === id) rmSync(this.#unreportedPath, { force: true });
  }

  hasStarted(id: string): boolean {
    return existsSync(this.logPath(id));
  }

  removeInputs(): void {
    rmSync(this.inputs, { recursive: true, force: true });
  }

  remove(): void {
    rmSync(this.path, { recursive: true, force: true });
  }

  #lockTarget(): LockTarget {
    return { path: join(this.path, "..", "lock"), range: prefixLockRange(this.hash) };
  }
}
