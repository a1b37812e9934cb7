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

const joined = (conditions: readonly Condition[], operator: string, empty: string): Condition => [
  conditions.map(([text]) => `(${text})`).join(operator) || empty,
  ...conditions.flatMap(([, ...values]) => values),
];

export const allOf = (conditions: readonly Condition[]): Condition =>
  joined(conditions, " AND ", "TRUE");
export const anyOf = (conditions: readonly Condition[]): Condition =>
  joined(conditions, " OR ", "FALSE");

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

interface Row {
  readonly key: number;
  readonly rank: number;
}

const cursorAfter = ({ rank, key }: Row): string => `${rank}_${key}`;

/**
 * A page starts after the last row of the one before, not at an offset. So rows that arrive
 * meanwhile make no other row appear twice.
 */
export function pageOf<Item>(
  database: MonitorDatabase,
  { table, order, conditions, select }: Listing,
  { limit, cursor }: PageRequest,
): Page<Item> {
  const beside = (operator: string): Condition[] =>
    cursor ? [[`(${order}, key) ${operator} (?, ?)`, ...cursorNumbers(cursor, 2)]] : [];
  /** One more than a page holds, which tells whether another page lies beyond. */
  function rowsOf(side: Condition[], direction: string): Row[] {
    const [wanted, ...values] = allOf([...conditions, ...side]);
    return database.all<Row>(
      `SELECT key, ${order} AS rank FROM ${table} WHERE ${wanted}
       ORDER BY ${order} ${direction}, key ${direction} LIMIT ?`,
      ...[...values, limit + 1],
    );
  }
  function countOf(side: Condition[], nearest: readonly Row[]): number {
    if (nearest.length <= limit) return nearest.length;
    const [wanted, ...values] = allOf([...conditions, ...side]);
    return database.number(`SELECT count(*) FROM ${table} WHERE ${wanted}`, ...values);
  }
  const rows = rowsOf(beside("<"), "DESC");
  const earlier = cursor ? rowsOf(beside(">="), "ASC") : [];
  const offset = countOf(beside(">="), earlier);
  return {
    items: rows.slice(0, limit).map(({ key }) => jsonRow(database, select, key) as Item),
    total: offset + countOf(beside("<"), rows),
    offset,
    next: rows.length > limit ? cursorAfter(rows[limit - 1]) : null,
    previous: earlier.length > limit ? cursorAfter(earlier[limit]) : offset > 0 ? "" : null,
  };
}
