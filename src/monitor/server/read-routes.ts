import { specToJson } from "../../spec/spec-json.ts";
import { findBuild, findLog, listBuilds } from "../database/builds.ts";
import type { MonitorDatabase } from "../database/database.ts";
import { listDeployments } from "../database/deployments.ts";
import { listFailures } from "../database/failures.ts";
import { findMatrix, listMatrices } from "../database/matrices.ts";
import { findRun, listRuns } from "../database/runs.ts";
import {
  findAnalysis,
  findDifferences,
  findGraphs,
  findSpec,
  listSpecs,
} from "../database/specs.ts";
import { summarize } from "../database/summary.ts";
import { REPORT_FORMAT, SERVICE_NAME } from "../vocabulary.ts";
import { buildQuery, listQuery, SEARCH_FILTERS } from "./query.ts";

/** An object is sent as JSON, and a string as plain text. Nothing means that there is none. */
type Answer = object | string | undefined;
type Route = (database: MonitorDatabase, query: URLSearchParams, ...parts: string[]) => Answer;

/** By path below the API's prefix. A star stands for one part. */
const ROUTES: Readonly<Record<string, Route>> = {
  "": () => ({ service: SERVICE_NAME, reportFormat: REPORT_FORMAT }),
  summary: summarize,
  builds: (database, query) => listBuilds(database, ...buildQuery(query)),
  "builds/*": (database, _, id) => findBuild(database, id),
  "builds/*/log": (database, _, id) => findLog(database, id),
  failures: (database, query) => listFailures(database, ...buildQuery(query)),
  runs: (database, query) =>
    listRuns(database, ...listQuery(query, ["host", "tag", ...SEARCH_FILTERS])),
  "runs/*": (database, _, id) => findRun(database, id),
  specs: (database, query) =>
    listSpecs(database, ...listQuery(query, ["name", ...SEARCH_FILTERS, "analyzer"])),
  "specs/*": (database, _, hash) => findSpec(database, hash),
  "specs/*/spec.json": (database, _, hash) => {
    const graph = findGraphs(database, [hash]).at(0);
    return graph && specToJson(graph);
  },
  "specs/*/analyses/*/*": (database, _, hash, analyzer, path) =>
    findAnalysis(database, hash, analyzer, path),
  differences: (database, query) =>
    findDifferences(database, listQuery(query, ["hashes"])[0].hashes?.split(",") ?? []),
  deployments: (database, query) =>
    listDeployments(
      database,
      ...listQuery(query, [...SEARCH_FILTERS, "spec", "builtWith", "deployedWith"]),
    ),
  matrices: (database, query) => listMatrices(database, ...listQuery(query, SEARCH_FILTERS)),
  "matrices/*": (database, _, id) => findMatrix(database, id),
};

export function answerRead(
  database: MonitorDatabase,
  parts: readonly string[],
  query: URLSearchParams,
): Answer {
  for (const [pattern, route] of Object.entries(ROUTES)) {
    const wanted = pattern.split("/").filter(Boolean);
    const fits = (part: string, index: number): boolean => part === "*" || part === parts[index];
    if (wanted.length !== parts.length || !wanted.every(fits)) continue;
    return route(database, query, ...parts.filter((_, index) => wanted[index] === "*"));
  }
  return undefined;
}
