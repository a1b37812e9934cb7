import type { Blocker, Build, BuildDetails, Page } from "../api-types.ts";
import type { MonitorDatabase } from "./database.ts";
import { ifGiven, pageOf, type Condition, type PageRequest } from "./paging.ts";
import { gzippedRow, jsonObject, jsonRow, timeText } from "./rows.ts";
import { inRun, TAGS_OF_RUN } from "./runs.ts";
import { among, inPackage, inText, inVariants, searchFor } from "./search.ts";

export interface BuildFilter {
  readonly status?: string;
  readonly phase?: string;
  readonly failure?: string;
  readonly name?: string;
  readonly version?: string;
  /** Or the start of one. */
  readonly hash?: string;
  readonly run?: string;
  readonly host?: string;
  readonly tag?: string;
  readonly search?: string;
  readonly since?: number;
  readonly until?: number;
}

const JOB_TEXT = "'job ' || (job ->> 'id') || coalesce(' on ' || (job ->> 'nodes'), '')";

export const buildConditions = (database: MonitorDatabase, filter: BuildFilter): Condition[] => [
  ...ifGiven(filter.status, "status = ?"),
  ...ifGiven(filter.phase, "failed_phase = ?"),
  ...ifGiven(filter.failure, "failed_phase IS NOT NULL AND failure = ?"),
  ...ifGiven(filter.name, "name = ?"),
  ...ifGiven(filter.version, "version = ?"),
  ...ifGiven(filter.hash, "hash >= ? AND hash < ? || '~'"),
  ...ifGiven(filter.run, "run = (SELECT key FROM runs WHERE id = ?)"),
  ...ifGiven(filter.host, "run IN (SELECT key FROM runs WHERE host = ?)"),
  ...ifGiven(filter.tag, "run IN (SELECT run FROM run_tags WHERE tag = ?)"),
  ...searchFor(filter.search, (word) => [
    inPackage(database, "builds", word),
    inText(word, "status", "failed_phase", "cause", "failure", "compiler", JOB_TEXT),
    among("key", "SELECT build FROM build_details", inVariants(word)),
    among("run", "SELECT key FROM runs", inRun(word)),
  ]),
  ...ifGiven(filter.since, "started_at >= ?"),
  ...ifGiven(filter.until, "started_at < ?"),
];

const BLOCKER_FIELDS = Object.fromEntries(
  (["id", "name", "version", "hash", "status"] satisfies (keyof Blocker)[]).map((name) => [
    name,
    `blocker.${name}`,
  ]),
);

const FIELDS = {
  id: "builds.id",
  name: "name",
  version: "version",
  hash: "hash",
  spec: "spec",
  compiler: "compiler",
  architecture: "architecture",
  origin: "origin",
  status: "status",
  failedPhase: "failed_phase",
  cause: "cause",
  failure: "failure",
  errors: "errors",
  warnings: "warnings",
  startedAt: timeText("builds.started_at"),
  finishedAt: timeText("finished_at"),
  phases: "json(phases)",
  run: "runs.id",
  host: "host",
  tags: TAGS_OF_RUN,
  job: "json(job)",
  blockedBy: `json((SELECT json_group_array(${jsonObject(BLOCKER_FIELDS)})
    FROM json_each(blocked_by) JOIN builds AS blocker ON blocker.id = value))`,
} satisfies Record<keyof Build, string>;

const DETAILED_FIELDS = {
  ...FIELDS,
  error: "error",
  diagnostics: "json(diagnostics)",
  hasLog: "json(iif(builds.key IN (SELECT build FROM build_logs), 'true', 'false'))",
  whyNoLog: "why_no_log",
} satisfies Record<keyof BuildDetails, string>;

const TABLES = `builds JOIN runs ON runs.key = builds.run
  JOIN build_details ON build_details.build = builds.key`;

/** Newest first. */
export function listBuilds(
  database: MonitorDatabase,
  filter: BuildFilter,
  page: PageRequest,
): Page<Build> {
  const select = `SELECT ${jsonObject(FIELDS)} AS json FROM ${TABLES} WHERE builds.key = ?`;
  const conditions = buildConditions(database, filter);
  return pageOf(database, { table: "builds", order: "started_at", conditions, select }, page);
}

export const findBuild = (database: MonitorDatabase, id: string): BuildDetails | undefined =>
  jsonRow(
    database,
    `SELECT ${jsonObject(DETAILED_FIELDS)} AS json FROM ${TABLES} WHERE builds.id = ?`,
    id,
  );

export const findLog = (database: MonitorDatabase, id: string): string | undefined =>
  gzippedRow(
    database,
    "SELECT log AS gzipped FROM build_logs JOIN builds ON builds.key = build WHERE id = ?",
    id,
  );
