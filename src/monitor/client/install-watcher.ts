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
import { formatLocation, messageOf, TspackError, type Warn } from "../../system/errors.ts";
import type { BuildRecord, MonitorRecord, Phase, Run } from "../records.ts";
import { specText } from "../spec-text.ts";
import { SOLVE_PHASE, type BuildStatus } from "../vocabulary.ts";
import { reportedLog } from "./reported-log.ts";
import { specsRecord } from "./specs-record.ts";

export interface WatcherSettings {
  readonly run: Run;
  readonly prefixOf: (node: ConcreteSpec) => string;
  readonly redact: Redact;
  /** Everyone may read a monitor, so it gets no log of a package that not everyone may read. */
  readonly isPrivate?: (node: ConcreteSpec) => boolean;
  readonly add: (record: MonitorRecord) => void;
  readonly warn: Warn;
}

const STATUSES = {
  installed: "succeeded",
  failed: "failed",
  skipped: "skipped",
  cancelled: "cancelled",
  stopped: "stopped",
  queued: "detached",
} as const satisfies Partial<Record<TaskResult["status"], BuildStatus>>;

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
  #hasGraph = false;

  constructor(private readonly settings: WatcherSettings) {}

  requested(roots: readonly ConcreteSpec[]): void {
    this.#hasGraph = true;
    if (roots.length > 0) this.settings.add(specsRecord(roots));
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
    } else if (event.kind === "activity") {
      const phase = { name: event.activity, status: "running", startedAt: now() } as const;
      this.#update(event.task.node, (build) =>
        // A scheduler's job is announced again when it gets a number or a node.
        build.phases.at(-1)?.name === phase.name
          ? build
          : { ...build, phases: [...closing(build.phases, "succeeded"), phase] },
      );
    } else if (event.kind === "finished") this.#finish(event.result);
  };

  /** Says again which builds are running, so that the monitor does not give them up for lost. */
  heartbeat(): void {
    for (const build of this.#builds.values())
      if (build.status === "running") this.settings.add(build);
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

  #finish({ task, status: outcome, seconds, error, logPath }: TaskResult): void {
    if (outcome === "found") return;
    const { prefixOf, redact, warn } = this.settings;
    const status = STATUSES[outcome];
    // A cache's log tells of another build, on another day.
    const wasBuilt = status === "succeeded" && !task.binary && !task.node.buildSpec;
    const path = wasBuilt ? join(prefixOf(task.node), ARCHIVED_LOG) : logPath;
    const shown = this.settings.isPrivate?.(task.node) ? undefined : path;
    const startedAt = new Date(Date.now() - seconds * 1000).toISOString();
    this.#update(
      task.node,
      (build) => ({
        ...build,
        status,
        finishedAt: now(),
        error: status === "failed" ? redact(errorText(error)) : this.#reasonToSkip(task, status),
        ...reportedLog(shown, this.#lastPhases(build, status), redact, warn),
      }),
      startedAt,
    );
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

  #reasonToSkip({ prerequisites }: InstallTask, status: BuildStatus): string | undefined {
    if (status !== "skipped") return undefined;
    const missing = prerequisites
      .flatMap(({ node }) => this.#builds.get(node.hash) ?? [])
      .filter((build) => build.status !== "succeeded");
    return `It needs ${missing.map(({ name }) => name).join(", ") || "a package"}, which was not installed.`;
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
