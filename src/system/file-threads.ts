/* Threads for work on large files: packing, unpacking, hashing and relocating. */
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { MessagePort, Worker } from "node:worker_threads";
import pLimit from "p-limit";
import { TspackError } from "./errors.ts";
import { packageRoot } from "./package-root.ts";

type Work<Input, Result> = (input: Input, signal?: AbortSignal) => Promise<Result>;

export interface FileJob<Input, Result> {
  readonly here: Work<Input, Result>;
  /** Input and result are copied. After an abort, it rejects once the thread has stopped writing. */
  readonly onThread: Work<Input, Result>;
}

/** A copied error keeps only its message and stack, so its other members go beside it. */
type Reply = { result: unknown } | { error: Error; members: Partial<TspackError> };

/** A thread often waits, for the disk or for zlib's pool, and a large job should not queue behind others. */
const THREADS_PER_CORE = 2;
/** More would only wait for the disk. */
const MOST_THREADS = 16;
/** A batch is work for about as long as a thread takes to start. */
const BATCH_BYTES = 32 << 20;
const BATCH_FILES = 2000;
/** Small files wait for the file system, and each thread that reads them takes some 30 MB. */
const THREADS_FOR_SMALL_FILES = 4;
/** What a job allocates dies young. With V8's own size, each thread would grow by 48 MB. */
const resourceLimits = { maxYoungGenerationSizeMb: 6 };

const jobs = new Map<string, Work<never, unknown>>();
const idle: Worker[] = [];
const inTurn = pLimit(Math.min(THREADS_PER_CORE * availableParallelism(), MOST_THREADS));
const smallInTurn = pLimit(THREADS_FOR_SMALL_FILES);

async function runOnThread(name: string, input: unknown, signal?: AbortSignal): Promise<unknown> {
  signal?.throwIfAborted();
  const { once } = process.getBuiltinModule("node:events");
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  // The options of a program that uses the API, such as its loaders, are not for this thread.
  const worker =
    idle.pop() ??
    new Worker(join(packageRoot, "dist", "file-thread.cjs"), { execArgv: [], resourceLimits });
  worker.ref();
  worker.postMessage([name, input]);
  let reply: Reply;
  try {
    [reply] = (await once(worker, "message", { signal })) as [Reply];
  } catch (error) {
    await worker.terminate();
    signal?.throwIfAborted();
    throw error;
  }
  worker.unref();
  idle.push(worker);
  if ("result" in reply) return reply.result;
  const { error, members } = reply;
  if (members.name !== "TspackError") throw Object.assign(error, members);
  throw new TspackError(members.code ?? "", error.message, members);
}

/** src/install/file-thread.ts must import the module that defines it. */
export function defineFileJob<Input, Result>(
  name: string,
  work: Work<Input, Result>,
): FileJob<Input, Result> {
  jobs.set(name, work);
  return {
    here: work,
    onThread: (input, signal) => inTurn(() => runOnThread(name, input, signal)) as Promise<Result>,
  };
}

export function serveFileJobs(port: MessagePort): void {
  port.on("message", ([name, input]: [string, never]) => {
    jobs
      .get(name)?.(input)
      .then(
        (result) => port.postMessage({ result } satisfies Reply),
        (error: Error) =>
          port.postMessage({
            error: new Error(error.message),
            members: { ...error },
          } satisfies Reply),
      );
  });
}

/**
 * Gives each full batch of `files` to a thread and does the rest here, so a small package starts
 * none. The results are in order. It ends only when every batch has, also after a failure.
 */
export async function runInBatches<File, Result>(
  files: Iterable<readonly [file: File, bytes: number]>,
  job: FileJob<File[], Result>,
): Promise<Result[]> {
  const results: Promise<Result>[] = [];
  let [batch, total]: [File[], number] = [[], 0];
  try {
    for (const [file, bytes] of files) {
      batch.push(file);
      if ((total += bytes) < BATCH_BYTES && batch.length < BATCH_FILES) continue;
      const result = total < BATCH_BYTES ? smallInTurn(job.onThread, batch) : job.onThread(batch);
      // Its failure is thrown below.
      result.catch(() => undefined);
      results.push(result);
      [batch, total] = [[], 0];
      await setImmediate();
    }
    if (batch.length > 0) results.push(job.here(batch));
  } finally {
    await Promise.allSettled(results);
  }
  return Promise.all(results);
}
