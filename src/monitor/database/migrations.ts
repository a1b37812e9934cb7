import type { MonitorDatabase } from "./database.ts";
import { storeSpecFacts } from "./spec-facts.ts";
import { findGraphs } from "./specs.ts";

/** SQL, or a function for what SQL cannot compute. */
export type Migration = string | ((database: MonitorDatabase) => void);

const SPECS_AT_ONCE = 1000;

/**
 * The schema, as the steps that lead to it. A database's `user_version` counts the steps that it
 * has taken. A released step never changes: add another, and a dump to test/monitor/fixtures.
 * Times are milliseconds since 1970. Logs and analyzer files are gzipped.
 */
export const MIGRATIONS: readonly Migration[] = [
  `
  CREATE TABLE tokens (
    name TEXT PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE,
    created_at INTEGER NOT NULL,
    used_at INTEGER
  ) STRICT;

  CREATE TABLE runs (
    key INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    request TEXT NOT NULL,
    host TEXT NOT NULL,
    system TEXT NOT NULL,
    reporter TEXT NOT NULL,
    started_at INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX runs_by_time ON runs (started_at);
  CREATE INDEX runs_by_host ON runs (host);

  CREATE TABLE run_tags (
    tag TEXT NOT NULL,
    run INTEGER NOT NULL REFERENCES runs,
    PRIMARY KEY (tag, run)
  ) STRICT, WITHOUT ROWID;
  CREATE INDEX tags_by_run ON run_tags (run);

  -- Lists scan this table, so whatever is long is in the next two.
  CREATE TABLE builds (
    key INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    run INTEGER NOT NULL REFERENCES runs,
    name TEXT NOT NULL,
    version TEXT,
    hash TEXT,
    compiler TEXT,
    architecture TEXT,
    origin TEXT,
    status TEXT NOT NULL,
    failed_phase TEXT,
    cause TEXT,
    failure TEXT,
    errors INTEGER NOT NULL,
    warnings INTEGER NOT NULL,
    started_at INTEGER NOT NULL,
    finished_at INTEGER
  ) STRICT;
  CREATE INDEX builds_by_time ON builds (started_at);
  CREATE INDEX builds_by_status ON builds (status, started_at);
  CREATE INDEX builds_by_name ON builds (name, started_at);
  CREATE INDEX builds_by_run ON builds (run, status);
  CREATE INDEX builds_by_hash ON builds (hash);
  CREATE INDEX builds_by_failure ON builds (failed_phase, failure, name, started_at, run)
    WHERE failed_phase IS NOT NULL;

  CREATE TABLE build_details (
    build INTEGER PRIMARY KEY REFERENCES builds,
    spec TEXT NOT NULL,
    phases TEXT NOT NULL,
    error TEXT,
    diagnostics TEXT NOT NULL,
    heard_at INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE build_logs (
    build INTEGER PRIMARY KEY REFERENCES builds,
    log BLOB NOT NULL
  ) STRICT;

  CREATE TABLE specs (
    key INTEGER PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    version TEXT NOT NULL,
    spec TEXT NOT NULL,
    node TEXT NOT NULL
  ) STRICT;
  CREATE INDEX specs_by_name ON specs (name);

  -- A row for each library that a spliced spec runs with in place of the one it was built with.
  CREATE TABLE deployments (
    key INTEGER PRIMARY KEY,
    spec INTEGER NOT NULL REFERENCES specs,
    build_spec INTEGER NOT NULL REFERENCES specs,
    built_with INTEGER NOT NULL REFERENCES specs,
    deployed_with INTEGER NOT NULL REFERENCES specs,
    UNIQUE (spec, built_with)
  ) STRICT;
  CREATE INDEX deployments_by_built ON deployments (built_with);
  CREATE INDEX deployments_by_deployed ON deployments (deployed_with);

  CREATE TABLE analyses (
    hash TEXT NOT NULL,
    analyzer TEXT NOT NULL,
    path TEXT NOT NULL,
    size INTEGER NOT NULL,
    analyzed_at INTEGER NOT NULL,
    content BLOB NOT NULL,
    UNIQUE (hash, analyzer, path)
  ) STRICT;

  CREATE TABLE matrices (
    key INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    title TEXT NOT NULL,
    checked_at INTEGER NOT NULL,
    matrix TEXT NOT NULL
  ) STRICT;
  CREATE INDEX matrices_by_time ON matrices (checked_at);
  `,
  `
  ALTER TABLE builds ADD COLUMN job TEXT;
  ALTER TABLE build_details ADD COLUMN blocked_by TEXT;
  ALTER TABLE build_details ADD COLUMN why_no_log TEXT;

  -- The packages that head the rows and columns of each matrix, for searches.
  CREATE TABLE matrix_packages (
    matrix INTEGER NOT NULL REFERENCES matrices,
    name TEXT NOT NULL,
    version TEXT NOT NULL,
    hash TEXT NOT NULL,
    UNIQUE (matrix, hash)
  ) STRICT;
  INSERT OR IGNORE INTO matrix_packages
    SELECT matrices.key, value ->> 'name', value ->> 'version', value ->> 'hash'
    FROM matrices, json_tree(matrix) WHERE type = 'object' AND value ->> 'hash' IS NOT NULL;
  `,
  (database: MonitorDatabase): void => {
    database.run(`CREATE TABLE spec_facts (
    node INTEGER PRIMARY KEY REFERENCES specs,
    attributes TEXT NOT NULL,
    external TEXT NOT NULL
  ) STRICT`);
    database.run(`CREATE TABLE edges (
    child INTEGER NOT NULL REFERENCES specs,
    parent INTEGER NOT NULL REFERENCES specs,
    PRIMARY KEY (child, parent)
  ) STRICT, WITHOUT ROWID`);
    const hashes = database.all<{ hash: string }>("SELECT hash FROM specs").map(({ hash }) => hash);
    while (hashes.length > 0)
      storeSpecFacts(database, findGraphs(database, hashes.splice(0, SPECS_AT_ONCE)));
  },
];
