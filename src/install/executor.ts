import type { InstallTask } from "./install-plan.ts";

/** How one task ended. */
export interface TaskResult {
  readonly task: InstallTask;
  /**
   * "found" was installed by another process or proved current, "stopped" ran to the phase asked for,
   * "skipped" lacks a dependency, and "queued" is left to a scheduler.
   */
  readonly status:
    "installed" | "found" | "stopped" | "failed" | "skipped" | "cancelled" | "queued";
  readonly seconds: number;
  readonly error?: unknown;
  /** For a task that did not get as far as a prefix, which holds the log of one that did. */
  readonly logPath?: string;
}

export type InstallEvent =
  | { readonly kind: "planned"; readonly tasks: readonly InstallTask[] }
  /** An installed package is about to be made again, as "src/a.c has changed". */
  | { readonly kind: "stale"; readonly task: InstallTask; readonly reason: string }
  /** The task is now doing something else, such as "configure". `place` is like "on node7". */
  | {
      readonly kind: "activity";
      readonly task: InstallTask;
      readonly activity: string;
      readonly place?: string;
      /** The scheduler's job that does it. */
      readonly job?: { readonly id: string; readonly nodes: string | undefined };
    }
  | {
      readonly kind: "download";
      readonly task: InstallTask;
      readonly receivedBytes: number;
      readonly totalBytes: number | undefined;
    }
  | { readonly kind: "output"; readonly task: InstallTask; readonly output: string | Uint8Array }
  | { readonly kind: "finished"; readonly result: TaskResult };

export type Report = (event: InstallEvent) => void;

/** Carries out tasks somewhere: on this machine, or on a cluster's scheduler. */
export interface Executor {
  /** Called first, for an executor that puts the tasks in an order of its own. */
  prepare?(tasks: readonly InstallTask[]): void;
  /**
   * Called for every task at once, dependencies first, so that an executor can queue work ahead.
   * `ready` tells whether all prerequisites were installed. When `signal` is aborted, it ends the
   * task's processes before it returns.
   */
  execute(task: InstallTask, ready: Promise<boolean>, signal: AbortSignal): Promise<TaskResult>;
  close(): Promise<void> | void;
}

export const isInstalled = ({ status }: TaskResult): boolean =>
  status === "installed" || status === "found";
