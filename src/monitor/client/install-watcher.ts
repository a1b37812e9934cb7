import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { ARCHIVED_LOG } from "../../build/provenance.ts";
import type { Redact } from "../../build/secret-variables.ts";
import type { InstallEvent, TaskResult } from "../../install/executor.ts";
import type { Hooks } from "../../install/hooks.ts";
import type { InstallTask } from "../../install/install-plan.ts";
import type { InstallObserver } from "../../install/observer.ts";
import { LANGUAGES } from "../../spec/compiler-names.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { formatLocation, messageOf, TspackError, type Warn } from "../../system/errors.ts";
import type { BuildRecord, MonitorRecord, Phase, Run } from "../records.ts";
import { specText } from "../spec-text.ts";
import { SOLVE_PHASE, type BuildStatus } from "../vocabulary.ts";
import type { DetachedBuilds } from "./detached-builds.ts";
import { reportedLog } from "./reported-log.ts";
import { specsRecord } from "./specs-record.ts";

export interface WatcherSettings {
  readonly run: Run;
  readonly prefixOf: (node: ConcreteSpec) => string;
  /** In milliseconds since 1970; nothing if it is not installed. */
  readonly installedAt: (node: ConcreteSpec) => number | undefined;
  readonly detached: DetachedBuilds;
  /** Another process goes on reporting the jobs that are left to a scheduler, so they stay running. */
  readonly hasFollower?: boolean;
  readonly redact: Redact;
  /** Everyone may read a monitor, so it gets no log of a package that not everyone may read. */
  readonly isPrivate?: (node: ConcreteSpec) => boolean;
  readonly add: (record: MonitorRecord) => void;
  readonly warn: Warn;
}

/** A job that goes on after its install has ended. */
export interface LeftJob {
  readonly id: string;
  readonly task: InstallTask;
  readonly build: BuildRecord;
  readonly leftAt: string;
}

const STATUSES = {
  installed: "succeeded",
  found: "succeeded",
  failed: "failed",
  skipped: "skipped",
  cancelled: "cancelled",
  stopped: "stopped",
} as const satisfies Record<Exclude<TaskResult["status"], "queued">, BuildStatus>;

const now = (): string => new Date().toISOString();

function errorText(error: unknown): string {
  if (!(error instanceof TspackError)) return messageOf(error);
  const place = error.source ? `${formatLocation(error.source)}: ` : "";
  return [place + error.message, error.hint].filter(Boolean).join("\n");
}

function compilerOf(node: ConcreteSpec): string | undefined {
  const built = node.buildSpec ?? node;
  const compiler =
    LANGUAGES.map((language) => built.compilerFor(language)).find(Boolean) ?? built.legacyCompiler;
  return compiler && `${compiler.name}@${compiler.version}`;
}

const closing = (phases: readonly Phase[], status: BuildStatus): Phase[] =>
  phases.map((phase) => (phase.finishedAt ? phase : { ...phase, status, finishedAt: now() }));

/** Turns what an install does into records. */
export class InstallWatcher implements InstallObserver {
  readonly #tasks = new Map<string, InstallTask>();
  readonly #builds = new Map<string, BuildRecord>();
  readonly #left = new Map<string, LeftJob>();
  #hasGraph = false;

  constructor(private readonly settings: WatcherSettings) {}

  requested(roots: readonly ConcreteSpec[]): void {
    this.#hasGraph = true;
    if (roots.length > 0) this.settings.add(specsRecord(roots));
    for (const node of traverseNodes(roots)) this.#settleDetached(node);
  }

  attach(hooks: Hooks): void {
    hooks.register("on_install_start", ({ spec }) => this.#update(spec, (build) => build));
    hooks.register("on_phase_success", ({ spec }) =>
      this.#update(spec, (build) => ({ ...build, phases: closing(build.phases, "succeeded") })),
    );
  }

  readonly report = (event: InstallEvent): void => {
    if (event.kind === "planned") {
      for (const task of event.tasks) this.#tasks.set(task.node.hash, task);
    } else if (event.kind === "activity") this.#startPhase(event);
    else if (event.kind === "finished") this.#finish(event.result);
  };

  /** Says again which builds are running, so that the monitor does not give them up for lost. */
  heartbeat(): void {
    for (const build of this.#builds.values())
      if (build.status === "running") this.settings.add(build);
  }

  /** Those for a follower, dependencies first. */
  leftJobs(): LeftJob[] {
    return [...this.#tasks.keys()].flatMap((hash) => this.#left.get(hash) ?? []);
  }

  /** Goes on with the jobs that another watcher left. */
  resume(jobs: readonly LeftJob[]): void {
    for (const { task, build } of jobs) this.#builds.set(task.node.hash, build);
  }

  /** False once a later command has reported its end, or has left it to a follower of its own. */
  isLeftAlone({ task, leftAt }: LeftJob): boolean {
    const { detached, prefixOf } = this.settings;
    return detached.find(prefixOf(task.node))?.finishedAt === leftAt;
  }

  /** Reports the error that ended the command, if it came before there was a graph to install. */
  requestFailed(name: string, error: unknown): void {
    if (this.#hasGraph) return;
    const { run, redact, add } = this.settings;
    const span = { status: "failed", startedAt: run.startedAt, finishedAt: now() } as const;
    add({
      kind: "build",
      id: randomUUID(),
      run,
      name,
      spec: run.request,
      ...span,
      phases: [{ name: SOLVE_PHASE, ...span }],
      error: redact(errorText(error)),
      diagnostics: [],
    });
  }

  #startPhase({ task: { node }, activity, job }: InstallEvent & { kind: "activity" }): void {
    const { detached, prefixOf } = this.settings;
    const earlier = job && !this.#builds.has(node.hash) && detached.find(prefixOf(node));
    if (earlier && earlier.job?.id === job.id)
      this.#builds.set(node.hash, { ...earlier, status: "running", finishedAt: undefined });
    const phase = { name: activity, status: "running", startedAt: now() } as const;
    this.#update(node, (build) => {
      const last = build.phases.at(-1);
      // A job is announced again when it gets a node, and whoever attaches reads its journal anew.
      const seen = job ? build.phases : build.phases.slice(-1);
      const isSame = last?.status !== "detached" && seen.some(({ name }) => name === activity);
      return {
        ...build,
        job: job ? { id: job.id, nodes: job.nodes || build.job?.nodes } : build.job,
        phases: isSame ? build.phases : [...closing(build.phases, "succeeded"), phase],
      };
    });
  }

  /** Reports the end of a job that installed its package while no command was attached. */
  #settleDetached(node: ConcreteSpec): void {
    const { detached, prefixOf, installedAt, add } = this.settings;
    const build = node.external ? undefined : detached.find(prefixOf(node));
    const time = build && installedAt(node);
    // An earlier time is that of the installation which the job is to overwrite.
    if (!build || !time || time < Date.parse(build.startedAt)) return;
    const path = build.origin === "source" ? join(prefixOf(node), ARCHIVED_LOG) : undefined;
    const log = this.#logOf(node, path, build.phases);
    add({ ...build, status: "succeeded", finishedAt: new Date(time).toISOString(), ...log });
    detached.forget(prefixOf(node));
  }

  #finish({ task, status: outcome, seconds, error, logPath }: TaskResult): void {
    const { node } = task;
    if (node.external) return;
    if (outcome === "queued") return this.#leave(task);
    if (outcome === "found" && !this.#builds.has(node.hash)) return this.#settleDetached(node);
    const { prefixOf, redact, detached } = this.settings;
    const status = STATUSES[outcome];
    // A cache's log tells of another build, on another day.
    const wasBuilt = status === "succeeded" && !task.binary && !node.buildSpec;
    const path = wasBuilt ? join(prefixOf(node), ARCHIVED_LOG) : logPath;
    const startedAt = new Date(Date.now() - seconds * 1000).toISOString();
    this.#update(
      node,
      (build) => ({
        ...build,
        status,
        finishedAt: now(),
        ...(status === "failed" && { error: redact(errorText(error)) }),
        ...(status === "skipped" && this.#reasonToSkip(task)),
        ...this.#logOf(node, path, this.#lastPhases(build, status)),
      }),
      startedAt,
    );
    detached.forget(prefixOf(node));
  }

  #leave(task: InstallTask): void {
    const { node } = task;
    const { detached, prefixOf, hasFollower } = this.settings;
    const [leftAt, status] = [now(), "detached"] as const;
    const build = this.#builds.get(node.hash) ?? this.#newBuild(node, leftAt);
    const kept = { ...build, status, finishedAt: leftAt, phases: closing(build.phases, status) };
    detached.keep(prefixOf(node), kept);
    if (hasFollower && build.job)
      this.#left.set(node.hash, { id: build.job.id, task, build, leftAt });
    else this.#update(node, () => kept);
  }

  #logOf(
    node: ConcreteSpec,
    path: string | undefined,
    phases: readonly Phase[],
  ): ReturnType<typeof reportedLog> {
    const { isPrivate, redact, warn } = this.settings;
    if (!path || !isPrivate?.(node)) return reportedLog(path, phases, redact, warn);
    const whyNoLog =
      "Its log is not sent: the package is private, and everyone may read a monitor.";
    return { phases: [...phases], diagnostics: [], whyNoLog };
  }

  /** A failure between phases, as of a hook, must not be laid on a phase that went well. */
  #lastPhases({ phases }: BuildRecord, status: BuildStatus): Phase[] {
    const previous = phases.at(-1);
    if (status !== "failed" || (previous && !previous.finishedAt)) {
      return closing(phases, status === "stopped" ? "succeeded" : status);
    }
    const name = previous ? "post-install" : "pre-install";
    return [
      ...phases,
      { name, status, startedAt: previous?.finishedAt ?? now(), finishedAt: now() },
    ];
  }

  #reasonToSkip({ prerequisites }: InstallTask): Pick<BuildRecord, "error" | "blockedBy"> {
    const missing = prerequisites
      .flatMap(({ node }) => this.#builds.get(node.hash) ?? [])
      .filter(({ status }) => status !== "succeeded" && status !== "running");
    return {
      error: `It needs ${missing.map(({ name }) => name).join(", ") || "a package"}, which was not installed.`,
      blockedBy: [...new Set(missing.flatMap(({ id, blockedBy }) => blockedBy ?? id))],
    };
  }

  #update(
    node: ConcreteSpec,
    change: (build: BuildRecord) => BuildRecord,
    startedAt = now(),
  ): void {
    if (node.external) return;
    const build = change(this.#builds.get(node.hash) ?? this.#newBuild(node, startedAt));
    this.#builds.set(node.hash, { ...build, log: undefined, diagnostics: [] });
    this.settings.add(build);
  }

  #newBuild(node: ConcreteSpec, startedAt: string): BuildRecord {
    const isBinary = this.#tasks.get(node.hash)?.binary;
    return {
      kind: "build",
      id: randomUUID(),
      run: this.settings.run,
      name: node.name,
      version: node.version.toString(),
      hash: node.hash,
      spec: specText(node),
      compiler: compilerOf(node),
      architecture: `${node.platform}-${node.os}-${node.target}`,
      origin: isBinary ? "cache" : node.buildSpec ? "splice" : "source",
      status: "running",
      startedAt,
      phases: [],
      diagnostics: [],
    };
  }
}
