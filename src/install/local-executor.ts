import { setTimeout as sleep } from "node:timers/promises";
import pLimit, { type LimitFunction } from "p-limit";
import { developmentPath } from "../build/development-path.ts";
import { WRAPPER_PACKAGE } from "../build/install-wrapper.ts";
import { stageOf } from "../build/stage.ts";
import { Jobserver } from "../system/jobserver.ts";
import type { Lock } from "../system/lock.ts";
import { BuildSlots } from "./build-slots.ts";
import {
  chainSeconds,
  expectedSeconds,
  isBuilt,
  recordedSeconds,
  type TaskSeconds,
} from "./build-times.ts";
import { isInstalled, type Executor, type TaskResult } from "./executor.ts";
import { installNode, type Installer } from "./install-node.ts";
import type { InstallTask } from "./install-plan.ts";
import { SourceSupply } from "./source-supply.ts";
import { whyStale } from "./staleness.ts";

export interface LocalLimits {
  /** Compiler processes at once, over all builds. */
  readonly jobs: number;
  /** The pipe of a make that runs tspack, whose jobs are to be shared. */
  readonly jobserverPath?: string;
  /** Packages at once. */
  readonly packages: number;
}

/** Each holds a few files open. The threads that do the work are as many as the cores. */
const BINARIES_AT_ONCE = 64;
const LONGEST_PAUSE_MILLISECONDS = 40;

const needsSources = (task: InstallTask): boolean =>
  isBuilt(task) &&
  !task.onlyIfStale &&
  task.node.name !== WRAPPER_PACKAGE &&
  developmentPath(task.node) === undefined;

/** Builds on this machine, under one jobserver, beside any other processes that use the store. */
export class LocalExecutor implements Executor {
  readonly #jobserver: Jobserver;
  readonly #slots: BuildSlots;
  /** Shared locks on finished dependencies, so that gc leaves them until their dependents exist. */
  readonly #held: Lock[] = [];
  readonly #needed = new Set<InstallTask>();
  readonly #sources: SourceSupply;
  /** The binaries that are unpacked into their prefixes while their dependencies still are. */
  readonly #ahead = new Set<InstallTask>();
  readonly #unpacking: LimitFunction;
  #chains: TaskSeconds = new Map();

  constructor(
    private readonly installer: Installer,
    { jobs, jobserverPath, packages }: LocalLimits,
  ) {
    this.#jobserver = new Jobserver(jobs, jobserverPath);
    this.#slots = new BuildSlots(this.#jobserver, packages);
    this.#unpacking = pLimit(Math.min(packages, BINARIES_AT_ONCE));
    this.#sources = new SourceSupply(installer);
  }

  prepare(tasks: readonly InstallTask[]): void {
    const { store, options } = this.installer;
    this.#chains = chainSeconds(expectedSeconds(tasks, recordedSeconds(tasks, store)));
    this.#chooseAhead(tasks);
    if (options.fake || options.dontRestage) return;
    const ahead = tasks.filter(needsSources).sort((a, b) => this.#chainOf(b) - this.#chainOf(a));
    // A lone build has nothing to be ahead of.
    if (ahead.length > 0 && tasks.filter(({ node }) => !node.external).length > 1)
      this.#sources.start(ahead);
  }

  async execute(
    task: InstallTask,
    ready: Promise<boolean>,
    signal: AbortSignal,
  ): Promise<TaskResult> {
    for (const prerequisite of task.prerequisites) this.#needed.add(prerequisite);
    try {
      // Tasks come dependencies first, so none that is let in waits for one that is kept out.
      if (this.#ahead.has(task))
        return await this.#unpacking(() => this.#installOnce(task, signal, ready));
      if (!(await ready)) return { task, status: "skipped", seconds: 0 };
      await this.#sources.whenFetched(task, signal);
      return await (task.overwrite ? this.#replace(task, signal) : this.#installOnce(task, signal));
    } catch (error) {
      return { task, status: signal.aborted ? "cancelled" : "failed", seconds: 0, error };
    } finally {
      this.#sources.drop(task);
    }
  }

  async close(): Promise<void> {
    for (const lock of this.#held) lock.release();
    this.#jobserver.close();
    await this.#sources.close();
  }

  #chainOf(task: InstallTask): number {
    return this.#chains.get(task) ?? 0;
  }

  /**
   * Such a task holds its locks while it waits, but only for packages below it, so no two processes
   * wait for each other. Replacing a package, which waits for those above it, would break that rule.
   */
  #chooseAhead(tasks: readonly InstallTask[]): void {
    const { hooks, settings } = this.installer;
    // A site's hook may count on the dependencies, or refuse a package before any of it is written.
    if (tasks.some(({ overwrite }) => overwrite) || hooks.has("pre_install")) return;
    for (const task of tasks) {
      const { node, binary, prerequisites } = task;
      const hasOwnStage = (): boolean =>
        stageOf(node, settings).directory.includes(node.hash.slice(0, 7));
      // Above a build, it would hold its locks for hours.
      const waitsBriefly = prerequisites.every((one) => one.node.external ?? this.#ahead.has(one));
      if (binary && !node.buildSpec && waitsBriefly && hasOwnStage()) this.#ahead.add(task);
    }
  }

  /** `ready` is given for a task that runs ahead of its dependencies, and outside the jobs. */
  async #installOnce(
    task: InstallTask,
    signal: AbortSignal,
    ready?: Promise<boolean>,
  ): Promise<TaskResult> {
    const { store } = this.installer;
    if (ready) signal.throwIfAborted();
    for (;;) {
      // The lock is tried only with a slot in hand: until then another process may as well build.
      const attempt = async (): Promise<TaskResult | undefined> => {
        const lock = await store.tryLockPrefix(task.node, "exclusive");
        if (!lock) return undefined;
        return this.#under(lock, task, () =>
          store.isInstalled(task.node) ? this.#adopt(task) : this.#install(task, signal, ready),
        );
      };
      const result = await (task.node.external || ready
        ? attempt()
        : this.#slots.use(this.#chainOf(task), signal, attempt));
      if (result) return result;

      // The builder keeps a shared lock until its whole run ends, and may need a package that this
      // process holds. Waiting for an exclusive lock would deadlock; a shared one comes in time.
      const lock = await store.lockPrefix(task.node, "shared", { signal });
      if (store.isInstalled(task.node)) return this.#under(lock, task, () => this.#adopt(task));
      lock.release();
      // The builder failed or died. Those who waited must not keep blocking each other in step.
      await sleep(Math.random() * LONGEST_PAUSE_MILLISECONDS, undefined, { signal });
    }
  }

  async #replace(task: InstallTask, signal: AbortSignal): Promise<TaskResult> {
    const { store, report } = this.installer;
    const lock = await store.lockPrefix(task.node, "exclusive", { signal });
    return this.#under(lock, task, () => {
      if (task.onlyIfStale && store.isInstalled(task.node)) {
        const reason = whyStale(task.node, store);
        if (!reason) return this.#adopt(task);
        report({ kind: "stale", task, reason });
      }
      return this.#slots.use(this.#chainOf(task), signal, () => this.#install(task, signal));
    });
  }

  async #adopt(task: InstallTask): Promise<TaskResult> {
    if (task.explicit) await this.installer.store.markExplicit(task.node);
    return { task, status: "found", seconds: 0 };
  }

  #install(task: InstallTask, signal: AbortSignal, ready?: Promise<boolean>): Promise<TaskResult> {
    return installNode(
      task,
      { ...this.installer, sources: this.#sources },
      { jobserver: this.#jobserver, signal, ready },
    );
  }

  async #under(
    lock: Lock,
    task: InstallTask,
    work: () => Promise<TaskResult>,
  ): Promise<TaskResult> {
    let keep = false;
    try {
      const result = await work();
      keep = isInstalled(result) && this.#needed.has(task);
      return result;
    } finally {
      if (keep) {
        lock.downgrade();
        this.#held.push(lock);
      } else lock.release();
    }
  }
}
