import { gunzipSync } from "node:zlib";
import type { MonitorDatabase, SqlValue } from "./database.ts";

/** SQL for an object with these fields, each given as SQL. */
export const jsonObject = (fields: Readonly<Record<string, string>>): string =>
  `json_object(${Object.entries(fields).map(([name, sql]) => `'${name}', ${sql}`)})`;

/** The first row of a query whose one column, `json`, holds JSON. */
export function jsonRow<Value>(
  database: MonitorDatabase,
  sql: string,
  ...values: SqlValue[]
): Value | undefined {
  const row = database.first<{ json: string }>(sql, ...values);
  return row && (JSON.parse(row.json) as Value);
}

/** The first row of a query whose one column, `gzipped`, holds compressed text. */
export function gzippedRow(
  database: MonitorDatabase,
  sql: string,
  ...values: SqlValue[]
): string | undefined {
  const row = database.first<{ gzipped: ArrayBuffer }>(sql, ...values);
  return row && gunzipSync(row.gzipped).toString();
}

/** SQL for a stored time as ISO 8601 text. */
export const timeText = (column: string): string =>
  `strftime('%Y-%m-%dT%H:%M:%fZ', ${column} / 1000.0, 'unixepoch')`;
