/* One Python process, and the conversation with it. See share/spack/python/tspack_host/channel.py. */
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { messageOf, TspackError } from "../../system/errors.ts";
import { onJsonLines } from "../../system/json-lines.ts";
import { packageRoot } from "../../system/package-root.ts";
import { startProcess, type StartedProcess } from "../../system/process.ts";
import type { LanguageOptions } from "../recipe-language.ts";
import { recipeError, type Failure } from "./failure.ts";
import { findPython } from "../../system/find-python.ts";

/** What the host may ask, by name. */
export type Answers = Readonly<Record<string, (...values: never[]) => unknown>>;

/** Whom the host is working for. */
export interface HostClient {
  readonly answers: Answers;
  readonly log?: (output: Uint8Array) => void;
}

interface Message {
  readonly call?: string;
  readonly arguments?: never[];
  readonly result?: unknown;
  readonly error?: Failure;
}

const HOST_SCRIPT = join(packageRoot, "share", "spack", "python", "host.py");
const LAST_WORDS_LENGTH = 2000;

export class PythonHost {
  client: HostClient;
  readonly #process: StartedProcess;
  /** Calls nest, so a reply is always for the latest. */
  readonly #waiting: ((reply: Message | Error) => void)[] = [];
  #queue: Promise<unknown> = Promise.resolve();
  /** The calls made on behalf of each question that the host is waiting on, innermost last. */
  readonly #outerQueues: Promise<unknown>[] = [];
  #ended: Error | undefined;
  #lastWords = "";

  constructor(languageOptions: LanguageOptions, client: HostClient, signal?: AbortSignal) {
    const interpreter = findPython(languageOptions.variables);
    this.client = client;
    this.#process = startProcess(interpreter, ["-I", HOST_SCRIPT, languageOptions.cacheDirectory], {
      // Python 3.6 takes file names as ASCII in the C locale. `start` restores the variables.
      variables: { ...languageOptions.variables, LC_ALL: "C.UTF-8" },
      keepInputOpen: true,
      separateOutput: true,
      signal,
      onOutput: (output) => {
        this.#lastWords = (this.#lastWords + output.toString()).slice(-LAST_WORDS_LENGTH);
        this.client.log?.(output);
      },
    });
    const { child, finished } = this.#process;
    if (child.stdout) onJsonLines(child.stdout, (message: Message) => this.#receive(message));
    finished.then(
      (status) => this.#end(signal?.aborted ? signal.reason : this.#crash(interpreter, status)),
      (error: unknown) => this.#end(error),
    );
    // A failure here is the end of the process, which the next call reports.
    this.call("start", languageOptions.repositories, languageOptions.variables).catch(
      () => undefined,
    );
  }

  /** Calls run one at a time, in order. */
  call<Result>(name: string, ...values: unknown[]): Promise<Result> {
    const result = this.#queue.then(() => this.#exchange({ call: name, arguments: values }));
    this.#queue = result.catch(() => undefined);
    return result as Promise<Result>;
  }

  /** An idle host does not keep tspack from exiting, and ends when that does. */
  setIdle(isIdle: boolean): void {
    this.#process.keepWaiting(!isIdle);
  }

  async close(): Promise<void> {
    this.#process.child.stdin?.end();
    await this.#process.finished.catch(() => undefined);
  }

  #send(message: object): void {
    this.#process.child.stdin?.write(`${JSON.stringify(message)}\n`);
  }

  async #exchange(request: object): Promise<unknown> {
    const reply =
      this.#ended ??
      (await new Promise<Message | Error>((resolve) => {
        this.#waiting.push(resolve);
        this.#send(request);
      }));
    // What the host printed before it replied is read in this same turn of the event loop.
    if (this.client.log) await setImmediate();
    if (reply instanceof Error) throw reply;
    if (reply.error) throw recipeError(reply.error);
    return reply.result;
  }

  #receive(message: Message): void {
    if (message.call === undefined) this.#waiting.pop()?.(message);
    else void this.#answer(message.call, message.arguments ?? []);
  }

  /** Answering may take calls of its own, which cannot wait behind the call that is asking. */
  async #answer(name: string, values: never[]): Promise<void> {
    this.#outerQueues.push(this.#queue);
    this.#queue = Promise.resolve();
    let reply: object;
    try {
      reply = { result: await this.client.answers[name](...values) };
    } catch (error) {
      reply = { error: { message: messageOf(error) } };
    }
    await this.#queue;
    this.#queue = this.#outerQueues.pop() ?? this.#queue;
    this.#send(reply);
  }

  #crash(interpreter: string, status: number): TspackError {
    const message = `${interpreter} ended with status ${status} while running recipes.`;
    return new TspackError("PYTHON_ENDED", `${message}\n${this.#lastWords}`.trim(), {
      hint: "Recipes need Python 3.6 or later. SPACK_PYTHON chooses the interpreter.",
    });
  }

  #end(reason: unknown): void {
    const error = reason instanceof Error ? reason : new Error(messageOf(reason));
    this.#ended = error;
    for (const resolve of this.#waiting.splice(0)) resolve(error);
  }
}
