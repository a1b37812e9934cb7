import { TspackError } from "../../system/errors.ts";
import type { Page } from "../api-types.ts";
import type { MonitorDatabase, SqlValue } from "./database.ts";
import { jsonRow } from "./rows.ts";

export interface PageRequest {
  readonly limit: number;
  readonly cursor?: string;
}

/** SQL, and the values for its question marks. */
export type Condition = readonly [sql: string, ...values: SqlValue[]];

export const badQuery = (message: string): TspackError => new TspackError("BAD_QUERY", message);

/** The condition, if the filter was given. Each of its question marks stands for `value`. */
export function ifGiven(value: SqlValue, sql: string): Condition[] {
  if (value === undefined) return [];
  return [[sql, ...Array.from(sql.matchAll(/\?/g), () => value)]];
}

export const containing = (text: string | undefined): string | undefined =>
  text && `%${text.replace(/[\\%_]/g, "\\$&")}%`;

export function allOf(conditions: readonly Condition[]): Condition {
  const sql = conditions.map(([text]) => `(${text})`).join(" AND ") || "TRUE";
  return [sql, ...conditions.flatMap(([, ...values]) => values)];
}

export function cursorNumbers(cursor: string, count: number): number[] {
  const numbers = cursor.split("_").map((part) => (/^-?\d+$/.test(part) ? Number(part) : NaN));
  if (numbers.length === count && numbers.every(Number.isSafeInteger)) return numbers;
  throw badQuery("The cursor is not one that this list gave out.");
}

export interface Listing {
  /** It has a column `key`. */
  readonly table: string;
  /** The column to sort by, highest first. */
  readonly order: string;
  readonly conditions: readonly Condition[];
  /** A query that gives the item of a key, as JSON. */
  readonly select: string;
}

/**
 * A page starts after the last row of the one before, not at an offset. So every page costs the
 * same, and rows that arrive meanwhile make no other row appear twice.
 */
export function pageOf<Item>(
  database: MonitorDatabase,
  { table, order, conditions, select }: Listing,
  { limit, cursor }: PageRequest,
): Page<Item> {
  const after: Condition[] = cursor
    ? [[`(${order}, key) < (?, ?)`, ...cursorNumbers(cursor, 2)]]
    : [];
  const [wanted, ...values] = allOf([...conditions, ...after]);
  const rows = database.all<{ key: number; rank: number }>(
    `SELECT key, ${order} AS rank FROM ${table} WHERE ${wanted}
     ORDER BY ${order} DESC, key DESC LIMIT ?`,
    ...values,
    limit + 1,
  );
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  const [matching, ...totalValues] = allOf(conditions);
  return {
    items: rows.slice(0, limit).map(({ key }) => jsonRow(database, select, key) as Item),
    total:
      cursor || last
        ? database.number(`SELECT count(*) FROM ${table} WHERE ${matching}`, ...totalValues)
        : rows.length,
    next: last ? `${last.rank}_${last.key}` : null,
  };
}
