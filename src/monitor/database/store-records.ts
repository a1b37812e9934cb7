import { gzipSync } from "node:zlib";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { SPEC_FORMAT } from "../../spec/node-json.ts";
import { nodesToStore, nodeToJson, readNodes } from "../../spec/spec-json.ts";
import { swapsOf } from "../../spec/splice.ts";
import { failureCause } from "../failure-cause.ts";
import { packagesOfMatrix } from "../matrix-packages.ts";
import type {
  AnalysisRecord,
  BuildRecord,
  MatrixRecord,
  MonitorRecord,
  Run,
  SpecsRecord,
} from "../records.ts";
import { specText } from "../spec-text.ts";
import type { MonitorDatabase } from "./database.ts";
import { storeSpecFacts } from "./spec-facts.ts";

function storeRun(database: MonitorDatabase, run: Run, reporter: string): number {
  const isNew = database.run(
    `INSERT OR IGNORE INTO runs (id, request, host, system, reporter, started_at)
     VALUES (?, ?, ?, ?, ?, ?)`,
    ...[run.id, run.request, run.host, JSON.stringify(run.system), reporter],
    Date.parse(run.startedAt),
  );
  const key = database.number("SELECT key FROM runs WHERE id = ?", run.id);
  for (const tag of isNew ? run.tags : []) {
    database.run("INSERT OR IGNORE INTO run_tags VALUES (?, ?)", tag, key);
  }
  return key;
}

/**
 * A build that has ended never changes, so a late or repeated report does no harm. A detached one
 * runs again only by a report that has a later phase, as from an install that attached to its job.
 */
function storeBuild(database: MonitorDatabase, build: BuildRecord, reporter: string): void {
  const failed = build.status === "failed" ? failureCause(build) : undefined;
  const errors = build.diagnostics.filter(({ severity }) => severity === "error").length;
  const columns = {
    id: build.id,
    run: storeRun(database, build.run, reporter),
    name: build.name,
    version: build.version,
    hash: build.hash,
    compiler: build.compiler,
    architecture: build.architecture,
    origin: build.origin,
    job: JSON.stringify(build.job),
    status: build.status,
    failed_phase: failed?.phase,
    cause: failed?.cause,
    failure: failed?.failure,
    errors,
    warnings: build.diagnostics.length - errors,
    started_at: Date.parse(build.startedAt),
    finished_at: build.finishedAt && Date.parse(build.finishedAt),
  };
  const names = Object.keys(columns);
  const row = database.first<{ key: number }>(
    `INSERT INTO builds (${names}) VALUES (${names.map(() => "?")})
     ON CONFLICT (id) DO UPDATE SET ${names.map((name) => `${name} = excluded.${name}`)}
     WHERE status IN ('running', 'lost') OR (status = 'detached' AND (excluded.status != 'running'
       OR ? > (SELECT json_array_length(phases) FROM build_details WHERE build = builds.key)))
     RETURNING key`,
    ...Object.values(columns),
    build.phases.length,
  );
  if (!row) return;
  database.run(
    "INSERT OR REPLACE INTO build_details VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    ...[row.key, build.spec, JSON.stringify(build.phases), build.error],
    JSON.stringify(build.diagnostics),
    Date.now(),
    ...[JSON.stringify(build.blockedBy), build.whyNoLog],
  );
  if (!build.log) return;
  database.run("INSERT OR REPLACE INTO build_logs VALUES (?, ?)", row.key, gzipSync(build.log));
}

const asBuilt = (node: ConcreteSpec): string => (node.buildSpec ?? node).hash;

function storeSpecs(database: MonitorDatabase, { nodes }: SpecsRecord): void {
  const byHash = new Map(nodes.map((node) => [node.hash, node]));
  const read = readNodes((hash) => byHash.get(hash), SPEC_FORMAT);
  const added = nodesToStore([...byHash.keys()].map(read)).filter((node) =>
    database.run(
      "INSERT OR IGNORE INTO specs (hash, name, version, spec, node) VALUES (?, ?, ?, ?, ?)",
      ...[node.hash, node.name, node.version.toString(), specText(node)],
      JSON.stringify(nodeToJson(node)),
    ),
  );
  storeSpecFacts(database, added);
  const key = "(SELECT key FROM specs WHERE hash = ?)";
  for (const node of added) {
    for (const { built, deployed } of swapsOf(node)) {
      // A library on the way down to the new one is rewired, but is still the build it was.
      if (asBuilt(built) === asBuilt(deployed)) continue;
      database.run(
        `INSERT INTO deployments (spec, build_spec, built_with, deployed_with)
         VALUES (${key}, ${key}, ${key}, ${key})`,
        ...[node.hash, node.buildSpec?.hash, built.hash, deployed.hash],
      );
    }
  }
}

function storeAnalysis(database: MonitorDatabase, record: AnalysisRecord): void {
  const { hash, analyzer, path, content, analyzedAt } = record;
  database.run(
    `INSERT INTO analyses VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE
     SET size = excluded.size, analyzed_at = excluded.analyzed_at, content = excluded.content
     WHERE analyzed_at <= excluded.analyzed_at`,
    ...[hash, analyzer, path, Buffer.byteLength(content), Date.parse(analyzedAt)],
    gzipSync(content),
  );
}

function storeMatrix(database: MonitorDatabase, record: MatrixRecord): void {
  const { id, checkedAt, replacements, rows } = record;
  const names = (libraries: readonly { name: string }[]): string =>
    [...new Set(libraries.map(({ name }) => name))].join(", ");
  const consumers = names(rows.flatMap(({ consumer }) => consumer ?? []));
  database.run(
    "INSERT OR IGNORE INTO matrices (id, title, checked_at, matrix) VALUES (?, ?, ?, ?)",
    ...[id, names(replacements) + (consumers && ` in ${consumers}`), Date.parse(checkedAt)],
    JSON.stringify({ replacements, rows }),
  );
  for (const { name, version, hash } of packagesOfMatrix(record)) {
    database.run(
      "INSERT OR IGNORE INTO matrix_packages SELECT key, ?, ?, ? FROM matrices WHERE id = ?",
      ...[name, version, hash, id],
    );
  }
}

/** To be called in a transaction. `reporter` is the name of the token that brought them. */
export function storeRecords(
  database: MonitorDatabase,
  records: readonly MonitorRecord[],
  reporter: string,
): void {
  for (const record of records) {
    if (record.kind === "build") storeBuild(database, record, reporter);
    else if (record.kind === "specs") storeSpecs(database, record);
    else if (record.kind === "analysis") storeAnalysis(database, record);
    else storeMatrix(database, record);
  }
}
