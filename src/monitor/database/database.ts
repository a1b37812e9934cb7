import Libsql from "libsql";
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, TspackError } from "../../system/errors.ts";
import { MIGRATIONS, type Migration } from "./migrations.ts";

export type SqlValue = string | number | Buffer | null | undefined;

/** "tspm", which tells a monitor's database from any other SQLite file. */
const APPLICATION_ID = 0x7473706d;
const LONGEST_WAIT_MILLISECONDS = 10_000;

/** libsql ends the process on a value that it cannot bind, and SQLite ends text at a NUL. */
const bindable = (values: readonly SqlValue[]): SqlValue[] =>
  values.map((value) =>
    typeof value === "string" ? value.replace(/[\0\p{Surrogate}]/gu, "\ufffd") : (value ?? null),
  );

/**
 * The monitor's SQLite file. It keeps SQLite's rollback journal, as a write-ahead log does not
 * work in a home folder on NFS.
 */
export class MonitorDatabase {
  readonly #statements = new Map<string, Libsql.Statement<unknown[]>>();

  private constructor(private readonly connection: Libsql.Database) {}

  /** Creates the file if need be, and brings an older one up to date. */
  static open(path: string, migrations = MIGRATIONS): MonitorDatabase {
    mkdirSync(dirname(path), { recursive: true });
    let database: MonitorDatabase | undefined;
    try {
      database = new MonitorDatabase(new Libsql(path));
      database.connection.exec(`PRAGMA busy_timeout = ${LONGEST_WAIT_MILLISECONDS}`);
      database.#migrate(migrations);
      return database;
    } catch (cause) {
      database?.close();
      throw new TspackError("MONITOR_DATABASE", `Cannot open ${path}: ${messageOf(cause)}.`, {
        cause,
        hint: "Name another file with --database.",
      });
    }
  }

  /** Values go in `values`, never in `sql`: each distinct text is kept compiled. */
  all<Row>(sql: string, ...values: SqlValue[]): Row[] {
    return this.#prepared(sql).all(bindable(values)) as Row[];
  }

  first<Row>(sql: string, ...values: SqlValue[]): Row | undefined {
    return this.all<Row>(sql, ...values).at(0);
  }

  /** The number in the first column of the first row. */
  number(sql: string, ...values: SqlValue[]): number {
    return Number(Object.values(this.first<object>(sql, ...values) ?? {})[0]);
  }

  /** Returns how many rows it changed. */
  run(sql: string, ...values: SqlValue[]): number {
    return this.#prepared(sql).run(bindable(values)).changes;
  }

  transaction<Result>(work: () => Result): Result {
    this.connection.exec("BEGIN IMMEDIATE");
    try {
      const result = work();
      this.connection.exec("COMMIT");
      return result;
    } catch (error) {
      // On a full disk SQLite has rolled back by itself.
      if (this.connection.inTransaction) this.connection.exec("ROLLBACK");
      throw error;
    }
  }

  close(): void {
    this.connection.close();
  }

  #prepared(sql: string): Libsql.Statement<unknown[]> {
    const statement = this.#statements.get(sql) ?? this.connection.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }

  #pendingOf(migrations: readonly Migration[]): readonly Migration[] {
    const version = this.number("SELECT user_version FROM pragma_user_version");
    const owner = this.number("SELECT application_id FROM pragma_application_id");
    if (owner !== APPLICATION_ID && this.number("SELECT count(*) FROM sqlite_schema") > 0) {
      throw new Error("it is another program's database");
    }
    if (version <= migrations.length) return migrations.slice(version);
    throw new Error(
      `a newer tspack gave it schema ${version}; this one knows ${migrations.length}`,
    );
  }

  #migrate(migrations: readonly Migration[]): void {
    if (this.#pendingOf(migrations).length === 0) return;
    this.transaction(() => {
      // Asked again under the lock, as another process may have been first.
      for (const step of this.#pendingOf(migrations)) {
        if (typeof step === "string") this.connection.exec(step);
        else step(this);
      }
      this.connection.exec(`PRAGMA application_id = ${APPLICATION_ID}`);
      this.connection.exec(`PRAGMA user_version = ${migrations.length}`);
    });
  }
}
