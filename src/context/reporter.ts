import type { PackageChange } from "../environment/lock-changes.ts";
import type { TaskSeconds } from "../install/build-times.ts";
import type { InstallTask } from "../install/install-plan.ts";
import type { InstallEvent, TaskResult } from "../install/executor.ts";
import type { IndexProgress } from "../repo/index/stored-index.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { InstallStatus } from "../spec/tree.ts";
import type { Warn } from "../system/errors.ts";

export interface InstallDisplay {
  /** Whether the user wants to see what the builds print. */
  readonly verbose?: boolean;
  /** Whether a failed build's whole log is wanted, rather than the lines that explain it. */
  readonly showLogOnError?: boolean;
}

export type ProgressEvent =
  | ({ readonly kind: "indexing" } & IndexProgress)
  | { readonly kind: "solving"; readonly activity: string }
  | { readonly kind: "solved" }
  /** An environment's lockfile has been brought up to date. */
  | {
      readonly kind: "locked";
      readonly solved: readonly ConcreteSpec[];
      /** Absent when nothing was locked before. */
      readonly changes?: readonly PackageChange[];
      readonly statusOf: (node: ConcreteSpec) => InstallStatus;
    }
  /** What a recipe prints outside a build. */
  | { readonly kind: "log"; readonly output: string | Uint8Array }
  | { readonly kind: "test-failed"; readonly logPath: string }
  | { readonly kind: "already-installed"; readonly node: ConcreteSpec; readonly prefix: string }
  /** The events of the tasks come between this one and "install-ended". */
  | (InstallDisplay & {
      readonly kind: "install-started";
      readonly recordedSeconds: (tasks: readonly InstallTask[]) => TaskSeconds;
      readonly mayRedraw: boolean;
      readonly prefixOf: (node: ConcreteSpec) => string;
    })
  | InstallEvent
  | (InstallDisplay & { readonly kind: "install-ended"; readonly results: readonly TaskResult[] });

/** Hears what an operation is doing. The command line prints it, and the API passes it on. */
export interface Reporter {
  /** Something has been done. */
  readonly status: (message: string) => void;
  /** A remark beside the result, such as why there is a wait. */
  readonly note: (message: string) => void;
  readonly warn: Warn;
  readonly emit: (event: ProgressEvent) => void;
  /** Gives nothing if there is no one to ask. */
  readonly askSecret?: (question: string) => Promise<string | undefined>;
}
