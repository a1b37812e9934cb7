import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { SPEC_FORMAT } from "../../spec/node-json.ts";
import { readNodes } from "../../spec/spec-json.ts";
import type { AnalysisFile, Page, SpecDetails, SpecName, SpecSummary } from "../api-types.ts";
import { specText } from "../spec-text.ts";
import type { MonitorDatabase } from "./database.ts";
import { containing, ifGiven, pageOf, type PageRequest } from "./paging.ts";
import { gzippedRow, jsonObject, jsonRow, timeText } from "./rows.ts";

export interface SpecFilter {
  readonly name?: string;
  /** Part of the name. */
  readonly search?: string;
  /** Only specs that this analyzer has results for. */
  readonly analyzer?: string;
}

const FIELDS = {
  name: "name",
  version: "version",
  hash: "hash",
  spec: "spec",
  analyzers: `json((SELECT json_group_array(DISTINCT analyzer) FROM analyses
    WHERE analyses.hash = specs.hash))`,
} satisfies Record<keyof SpecSummary, string>;

/** The latest to be reported first. */
export function listSpecs(
  database: MonitorDatabase,
  filter: SpecFilter,
  page: PageRequest,
): Page<SpecSummary> {
  const conditions = [
    ...ifGiven(filter.name, "name = ?"),
    ...ifGiven(containing(filter.search), "name LIKE ? ESCAPE '\\'"),
    ...ifGiven(filter.analyzer, "hash IN (SELECT hash FROM analyses WHERE analyzer = ?)"),
  ];
  const select = `SELECT ${jsonObject(FIELDS)} AS json FROM specs WHERE key = ?`;
  return pageOf(database, { table: "specs", order: "key", conditions, select }, page);
}

export function findGraph(database: MonitorDatabase, root: string): ConcreteSpec | undefined {
  const nodeOf = (hash: string): unknown =>
    jsonRow(database, "SELECT node AS json FROM specs WHERE hash = ?", hash);
  return nodeOf(root) === undefined ? undefined : readNodes(nodeOf, SPEC_FORMAT)(root);
}

const nameOf = ({ name, version, hash }: ConcreteSpec): SpecName => ({
  name,
  version: version.toString(),
  hash,
});

export function findSpec(database: MonitorDatabase, hash: string): SpecDetails | undefined {
  const node = findGraph(database, hash);
  if (!node) return undefined;
  return {
    ...nameOf(node),
    spec: specText(node),
    architecture: `${node.platform}-${node.os}-${node.target}`,
    external: node.external ? (node.external.path ?? node.external.modules?.join(" ") ?? "") : null,
    buildSpec: node.buildSpec ? nameOf(node.buildSpec) : null,
    dependencies: node.edges.map(({ spec, types }) => ({ ...nameOf(spec), types })),
    analyses: database.all<AnalysisFile>(
      `SELECT analyzer, path, size, ${timeText("analyzed_at")} AS analyzedAt
       FROM analyses WHERE hash = ? ORDER BY analyzer, path`,
      hash,
    ),
  };
}

export const findAnalysis = (
  database: MonitorDatabase,
  ...file: [hash: string, analyzer: string, path: string]
): string | undefined =>
  gzippedRow(
    database,
    "SELECT content AS gzipped FROM analyses WHERE hash = ? AND analyzer = ? AND path = ?",
    ...file,
  );
