/* The answers of the JSON API. Fields may be added; none may change or go. */
import type { BuildRecord, Diagnostic, MatrixRecord, Phase } from "./records.ts";
import type { BuildOrigin, BuildStatus } from "./vocabulary.ts";

export interface Page<Item> {
  readonly items: readonly Item[];
  /** Of all pages. */
  readonly total: number;
  /** How many items the pages before this one have. */
  readonly offset: number;
  /** The `cursor` of the next page. */
  readonly next: string | null;
  /** The `cursor` of the page before, which is empty if that is the first. */
  readonly previous: string | null;
}

export type StatusCounts = Readonly<Partial<Record<BuildStatus, number>>>;

export interface Build {
  readonly id: string;
  readonly name: string;
  readonly version: string | null;
  readonly hash: string | null;
  readonly spec: string;
  readonly compiler: string | null;
  readonly architecture: string | null;
  readonly origin: BuildOrigin | null;
  readonly status: BuildStatus;
  readonly failedPhase: string | null;
  readonly cause: string | null;
  readonly failure: string | null;
  /** How one that did not fail went, as in "job 41 on node7, 2 warnings". */
  readonly note: string | null;
  readonly errors: number;
  readonly warnings: number;
  readonly startedAt: string;
  readonly finishedAt: string | null;
  readonly phases: readonly Phase[];
  readonly run: string;
  readonly host: string;
  readonly tags: readonly string[];
  readonly job: NonNullable<BuildRecord["job"]> | null;
  /** For a skipped build, those that it waited for in vain. */
  readonly blockedBy: readonly Blocker[];
}

export type Blocker = Pick<Build, "id" | "name" | "version" | "hash" | "status">;

export interface BuildDetails extends Build {
  readonly error: string | null;
  readonly diagnostics: readonly Diagnostic[];
  readonly hasLog: boolean;
  /** Where the status and the origin do not tell. */
  readonly whyNoLog: string | null;
}

export interface FailureGroup {
  readonly phase: string;
  readonly failure: string;
  readonly builds: number;
  readonly packageCount: number;
  /** The first few. */
  readonly packages: readonly string[];
  readonly lastSeenAt: string;
}

export interface Failures extends Page<FailureGroup> {
  /** Over all phases, whichever one was asked for. */
  readonly phases: readonly { readonly phase: string; readonly builds: number }[];
}

export interface Summary {
  readonly statuses: StatusCounts;
  /** The 30 days (UTC) up to the latest build, oldest first. */
  readonly days: readonly { readonly day: string; readonly statuses: StatusCounts }[];
  readonly tags: readonly string[];
  readonly hosts: readonly string[];
}

export interface RunSummary {
  readonly id: string;
  readonly request: string;
  readonly host: string;
  readonly tags: readonly string[];
  readonly system: Readonly<Record<string, string>>;
  readonly reporter: string;
  readonly startedAt: string;
  readonly finishedAt: string | null;
  readonly statuses: StatusCounts;
}

export interface SpecName {
  readonly name: string;
  readonly version: string;
  readonly hash: string;
}

export interface SpecSummary extends SpecName {
  readonly spec: string;
  readonly analyzers: readonly string[];
}

/** By hash, as in "+shared cflags=-O3" or "^zlib@1.3". */
export type Differences = Readonly<Record<string, string>>;

export interface Deployment {
  readonly spec: SpecName;
  readonly buildSpec: SpecName;
  readonly builtWith: SpecName;
  readonly deployedWith: SpecName;
}

export interface AnalysisFile {
  readonly analyzer: string;
  readonly path: string;
  readonly size: number;
  readonly analyzedAt: string;
}

export interface SpecDetails extends SpecName {
  readonly spec: string;
  readonly architecture: string;
  readonly external: string | null;
  readonly buildSpec: SpecName | null;
  readonly dependencies: readonly (SpecName & { readonly types: readonly string[] })[];
  readonly analyses: readonly AnalysisFile[];
}

export interface MatrixSummary {
  readonly id: string;
  readonly title: string;
  readonly checkedAt: string;
}

export type Matrix = MatrixSummary & Pick<MatrixRecord, "replacements" | "rows">;
