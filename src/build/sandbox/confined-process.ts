/* A second tspack under bubblewrap, and the conversation with it. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { BuildRequest } from "../../recipe/behaviour.ts";
import type { Variables } from "../../shell/modification.ts";
import { hasErrorCode, TspackError, type Warn } from "../../system/errors.ts";
import { onJsonLines } from "../../system/json-lines.ts";
import { packageRoot } from "../../system/package-root.ts";
import { startProcess, type StartedProcess } from "../../system/process.ts";
import { bubblewrapArguments, type Confinement } from "./bubblewrap.ts";
import {
  REPLY_DESCRIPTOR,
  REQUEST_DESCRIPTOR,
  type Opening,
  type Reply,
  type Request,
} from "./messages.ts";

export interface ConfinedOptions extends Pick<BuildRequest, "log" | "signal"> {
  readonly confinement: Confinement;
  readonly variables: Variables;
  readonly warn: Warn;
}

type Answer = Extract<Reply, { id: number }> | { readonly ended: unknown };

const REDIRECT = `exec "$@" ${REQUEST_DESCRIPTOR}<&0 ${REPLY_DESCRIPTOR}>&1 </dev/null >&2`;
const LAST_WORDS_LENGTH = 4000;
const REFUSED_WRITE = /read-only file system/i;
const WRITE_HINT =
  "The sandbox lets a build write only to its stage and prefix. config:sandbox:allow_write names further places.";

function unavailable(reason: string): TspackError {
  return new TspackError("SANDBOX_UNAVAILABLE", `Cannot build in a sandbox: ${reason}`, {
    hint: "It takes Linux, bubblewrap (bwrap) and user namespaces. To build without one, set config:sandbox:enable to false.",
  });
}

export class ConfinedProcess {
  readonly #process: StartedProcess;
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  readonly #ended: Promise<Answer>;
  #nextId = 0;
  #hasStarted = false;
  #lastWords = "";

  constructor(opening: Opening, { confinement, variables, log, signal, warn }: ConfinedOptions) {
    mkdirSync(confinement.temporaryDirectory, { recursive: true });
    const tspack = [process.execPath, join(packageRoot, "bin", "tspack"), "confined-session"];
    const command = ["/bin/sh", "-c", REDIRECT, "sh", ...tspack];
    this.#process = startProcess("bwrap", [...bubblewrapArguments(confinement), "--", ...command], {
      variables,
      signal,
      keepInputOpen: true,
      separateOutput: true,
      onOutput: (output) => {
        this.#lastWords = (this.#lastWords + output.toString()).slice(-LAST_WORDS_LENGTH);
        log(output);
      },
    });
    const { child, finished } = this.#process;
    if (child.stdout) {
      onJsonLines(child.stdout, (reply: Reply) => {
        if ("warning" in reply) warn(reply.warning);
        else this.#waiting.get(reply.id)?.(reply);
      });
    }
    this.#ended = finished.then(
      (status) => ({ ended: signal?.aborted ? (signal.reason as unknown) : this.#crash(status) }),
      (error: unknown) => ({
        ended: hasErrorCode(error, "PROGRAM_NOT_FOUND")
          ? unavailable("bwrap is not on PATH.")
          : error,
      }),
    );
    this.#waiting.set(this.#nextId++, () => (this.#hasStarted = true));
    this.#send(opening);
  }

  async call(request: Omit<Request, "id">): Promise<unknown> {
    const id = this.#nextId++;
    const replied = new Promise<Answer>((resolve) => this.#waiting.set(id, resolve));
    this.#send({ ...request, id });
    const answer = await Promise.race([replied, this.#ended]);
    this.#waiting.delete(id);
    // What was printed before the reply is read in this same turn of the event loop.
    await setImmediate();
    if ("ended" in answer) throw answer.ended;
    if (!answer.failure) return answer.result;
    const { code, message, hint, source } = answer.failure;
    const wasRefused = REFUSED_WRITE.test(message + this.#lastWords);
    throw new TspackError(code, message, { source, hint: wasRefused ? WRITE_HINT : hint });
  }

  /** Whatever the build left running ends with it. */
  async close(): Promise<void> {
    this.#process.child.stdin?.end();
    await this.#ended;
  }

  #send(message: Opening | Request): void {
    this.#process.child.stdin?.write(`${JSON.stringify(message)}\n`);
  }

  #crash(status: number): TspackError {
    if (!this.#hasStarted) return unavailable(this.#lastWords.trim() || `status ${status}.`);
    return new TspackError("SANDBOX_ENDED", `The sandbox ended with status ${status}.`);
  }
}
