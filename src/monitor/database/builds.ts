import type { Blocker, Build, BuildDetails, Page } from "../api-types.ts";
import type { MonitorDatabase } from "./database.ts";
import { ifGiven, pageOf, type Condition, type PageRequest } from "./paging.ts";
import { gzippedRow, jsonObject, jsonRow, timeText } from "./rows.ts";
import { inRun, TAGS_OF_RUN } from "./runs.ts";
import { inTime } from "./search-times.ts";
import { among, inPackage, inText, inVariants, searchFor, type Search } from "./search.ts";

export interface BuildFilter extends Search {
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
  readonly since?: number;
  readonly until?: number;
}

const JOB_TEXT = "'job ' || (job ->> 'id') || coalesce(' on ' || (job ->> 'nodes'), '')";
const BLOCKERS = "json_each(blocked_by) JOIN builds AS blocker ON blocker.id = value";
const ofDetails = (sql: string, more = ""): string =>
  `(SELECT ${sql} FROM build_details${more} WHERE build = builds.key)`;
const WHY_SKIPPED = `coalesce(${ofDetails(
  "group_concat(blocker.name || iif(blocker.status = 'failed', ' ', ' was ') || blocker.status, ', ')",
  `, ${BLOCKERS}`,
)}, 'a dependency was not installed')`;
const LAST_PHASE = `replace('in ' || ${ofDetails("phases ->> '$[#-1].name'")}, 'in queued', 'queued')`;

/** What a list says of a build that did not fail. It is made here so that a search finds it. */
const NOTE = `CASE status WHEN 'failed' THEN NULL WHEN 'skipped' THEN ${WHY_SKIPPED} ELSE concat_ws(', ',
  iif(status = 'lost', 'its install went silent', NULL),
  CASE status WHEN 'succeeded' THEN NULL WHEN 'detached' THEN 'left to the scheduler'
    ELSE ${LAST_PHASE} END,
  ${JOB_TEXT},
  CASE origin WHEN 'cache' THEN 'from a build cache' WHEN 'splice' THEN 'spliced' END,
  CASE warnings WHEN 0 THEN NULL WHEN 1 THEN '1 warning' ELSE warnings || ' warnings' END) END`;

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
    inText(word, "status", "failed_phase", "cause", "failure", "compiler", JOB_TEXT, NOTE),
    inTime(database, word, ["builds", "started_at"], filter.timeZone),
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
  note: NOTE,
  errors: "errors",
  warnings: "warnings",
  startedAt: timeText("builds.started_at"),
  finishedAt: timeText("finished_at"),
  phases: "json(phases)",
  run: "runs.id",
  host: "host",
  tags: TAGS_OF_RUN,
  job: "json(job)",
  blockedBy: `json((SELECT json_group_array(${jsonObject(BLOCKER_FIELDS)}) FROM ${BLOCKERS}))`,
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
