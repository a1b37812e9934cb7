import { join } from "node:path";
import { Worker } from "node:worker_threads";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError } from "../../system/errors.ts";
import { packageRoot } from "../../system/package-root.ts";
import { progressLabel } from "../concretize.ts";
import type { PolicySources } from "../config/read-policy.ts";
import { Inventory } from "../inputs/inventory.ts";
import type { Request, SolverInputs } from "../inputs/solver-inputs.ts";
import { solve, type Answer, type SolveOptions } from "../solve.ts";
import { NodeTransfer } from "../node-transfer.ts";
import type { Questions, Reply, Report, Task } from "./protocol.ts";
import { RecipeFeed } from "./recipe-feed.ts";
import { openReplyChannel, sendReply, type ReplyChannel } from "./reply-channel.ts";
import { answersFrom, packBatch } from "./serve-inputs.ts";

/** Nearly all that a solve allocates dies with it, if only no collection comes in between. */
const YOUNG_GENERATION_MEGABYTES = 96;
/** An environment's next group comes sooner than this, and finds the threads warm. */
const IDLE_MILLISECONDS = 1000;

type Outcome = Exclude<Report, { kind: "question" | "warning" }>;

class SolverThread {
  readonly #worker: Worker;
  readonly #channel: ReplyChannel;

  constructor(readonly feed: RecipeFeed) {
    const [ours, theirs] = openReplyChannel();
    this.#channel = ours;
    this.#worker = new Worker(join(packageRoot, "dist", "solver-thread.cjs"), {
      workerData: theirs,
      transferList: [theirs.port],
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MEGABYTES },
    });
    this.#worker.unref();
  }

  /** The thread keeps the process alive only meanwhile. */
  run(task: Task, questions: Questions, warn: SolveOptions["warn"]): Promise<Outcome> {
    const worker = this.#worker;
    return new Promise<Outcome>((resolve, reject) => {
      worker.on("error", reject).on("exit", () => reject(new Error("a solver thread ended")));
      worker.on("message", (report: Report) => {
        if (report.kind === "warning") warn?.(report.message);
        else if (report.kind !== "question") resolve(report);
        else this.#reply(questions, report, reject);
      });
      worker.ref();
      worker.postMessage(task);
    }).finally(() => {
      for (const event of ["error", "exit", "message"]) worker.removeAllListeners(event);
      worker.unref();
    });
  }

  close(): void {
    void this.#worker.terminate();
  }

  #reply(
    questions: Questions,
    { name, values }: Extract<Report, { kind: "question" }>,
    fail: (error: unknown) => void,
  ): void {
    let reply: Reply;
    try {
      reply = { value: (questions[name] as (...values: unknown[]) => unknown)(...values) };
    } catch (error) {
      if (!(error instanceof TspackError)) return fail(error);
      reply = { error: { code: error.code, message: error.message } };
    }
    sendReply(this.#channel, reply);
  }
}

/** Threads that solve roots apart. Each root gets the answer that it would get in the main thread. */
export class SolverPool {
  readonly #idle: SolverThread[] = [];
  #catalog: RecipeCatalog | undefined;
  #texts = new Map<string, string>();
  #closing: NodeJS.Timeout | undefined;

  get isWarm(): boolean {
    return this.#idle.length > 0;
  }

  /** The requests differ only in their one root. */
  async solveEach(
    inputs: SolverInputs,
    sources: PolicySources,
    requests: readonly Request[],
    options: SolveOptions,
    jobs: number,
  ): Promise<(Answer | undefined)[]> {
    clearTimeout(this.#closing);
    // A thread remembers the recipes that it has asked for.
    if (this.#catalog !== inputs.catalog) this.closeIdle();
    this.#catalog = inputs.catalog;
    const threads = Array.from(
      { length: jobs },
      () => this.#idle.pop() ?? new SolverThread(new RecipeFeed(inputs.catalog, this.#texts)),
    );
    const known = new Map<string, ConcreteSpec>();
    const answers = new Map<Request, Answer | undefined>();
    const waiting = [...requests];
    const work = async (thread: SolverThread): Promise<void> => {
      const transfer = new NodeTransfer(known);
      const questions = answersFrom(inputs, transfer, thread.feed);
      let batch: Task["batch"] = packBatch(inputs, sources, requests[0], options, transfer);
      for (let request = waiting.shift(); request; request = waiting.shift(), batch = undefined) {
        const [root] = request.roots;
        options.onProgress?.(progressLabel(root, requests.length - answers.size, requests.length));
        const outcome = await thread.run(
          { batch, root: root.toQualifiedString() },
          questions,
          options.warn,
        );
        answers.set(
          request,
          answerFrom(outcome, transfer, () => solve(new Inventory(inputs, request), options)),
        );
      }
    };
    try {
      await Promise.all(threads.map(work));
    } catch (error) {
      waiting.length = 0;
      for (const thread of threads) thread.close();
      throw error;
    }
    this.#idle.push(...threads);
    this.#closing = setTimeout(() => this.closeIdle(), IDLE_MILLISECONDS).unref();
    return requests.map((request) => answers.get(request));
  }

  closeIdle(): void {
    for (const thread of this.#idle.splice(0)) thread.close();
    this.#texts = new Map();
  }
}

function answerFrom(
  outcome: Outcome,
  transfer: NodeTransfer,
  solveHere: () => Answer | undefined,
): Answer | undefined {
  if (outcome.kind === "no answer") return undefined;
  if (outcome.kind === "answer") {
    const [root, ...built] = transfer.unpack(outcome.nodes);
    return { roots: [root], built, costs: outcome.costs };
  }
  if (outcome.timeout === undefined) return solveHere();
  const { code, message, hint } = outcome.timeout;
  throw new TspackError(code, message, { hint });
}
