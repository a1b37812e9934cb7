import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { SPEC_FORMAT } from "../../spec/node-json.ts";
import { specDifferences } from "../../spec/spec-differences.ts";
import { readNodes } from "../../spec/spec-json.ts";
import type {
  AnalysisFile,
  Differences,
  Page,
  SpecDetails,
  SpecName,
  SpecSummary,
} from "../api-types.ts";
import { specText } from "../spec-text.ts";
import type { MonitorDatabase } from "./database.ts";
import { ifGiven, pageOf, type PageRequest } from "./paging.ts";
import { gzippedRow, jsonObject, jsonRow, timeText } from "./rows.ts";
import { among, inSpec, inText, searchFor, type Search } from "./search.ts";

export interface SpecFilter extends Search {
  readonly name?: string;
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
    ...searchFor(filter.search, (word) => [
      inSpec(database, word),
      among("hash", "SELECT hash FROM analyses", inText(word, "analyzer")),
    ]),
    ...ifGiven(filter.analyzer, "hash IN (SELECT hash FROM analyses WHERE analyzer = ?)"),
  ];
  const select = `SELECT ${jsonObject(FIELDS)} AS json FROM specs WHERE key = ?`;
  return pageOf(database, { table: "specs", order: "key", conditions, select }, page);
}

/** Those that were reported. */
export function findGraphs(database: MonitorDatabase, roots: readonly string[]): ConcreteSpec[] {
  const nodeOf = (hash: string): unknown =>
    jsonRow(database, "SELECT node AS json FROM specs WHERE hash = ?", hash);
  const read = readNodes(nodeOf, SPEC_FORMAT);
  return roots.filter((hash) => nodeOf(hash) !== undefined).map((hash) => read(hash));
}

/** By hash, what sets each of these specs apart from the others of its name and version. */
export function findDifferences(database: MonitorDatabase, hashes: readonly string[]): Differences {
  const groups = new Map<string, ConcreteSpec[]>();
  for (const node of findGraphs(database, [...new Set(hashes)])) {
    const key = `${node.name}@${node.version.toString()}`;
    groups.set(key, [...(groups.get(key) ?? []), node]);
  }
  return Object.fromEntries(
    [...groups.values()].flatMap((twins) =>
      specDifferences(twins).map((text, index) => [twins[index].hash, text] as const),
    ),
  );
}

const nameOf = ({ name, version, hash }: ConcreteSpec): SpecName => ({
  name,
  version: version.toString(),
  hash,
});

export function findSpec(database: MonitorDatabase, hash: string): SpecDetails | undefined {
  const node = findGraphs(database, [hash]).at(0);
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
