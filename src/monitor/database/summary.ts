import type { StatusCounts, Summary } from "../api-types.ts";
import { BUILD_STATUSES } from "../vocabulary.ts";
import type { MonitorDatabase } from "./database.ts";

const DAY = 86_400_000;
const DAYS_SHOWN = 30;
const MOST_NAMES = 500;

/** A count for each status is a range of an index, where GROUP BY would have to sort. */
function countsBetween(database: MonitorDatabase, start: number, end: number): StatusCounts {
  const count =
    "SELECT count(*) FROM builds WHERE status = ? AND started_at >= ? AND started_at < ?";
  return Object.fromEntries(
    BUILD_STATUSES.map((status) => [status, database.number(count, status, start, end)]),
  );
}

export function summarize(database: MonitorDatabase): Summary {
  const names = (column: string, table: string): string[] =>
    database
      .all<{ name: string }>(
        `SELECT DISTINCT ${column} AS name FROM ${table} ORDER BY 1 LIMIT ?`,
        MOST_NAMES,
      )
      .map(({ name }) => name);
  const latest = database.number("SELECT coalesce(max(started_at), ?) FROM builds", Date.now());
  // A client whose clock is far ahead must not push the real days out of view.
  const firstDay = Math.floor(Math.min(latest, Date.now()) / DAY) - DAYS_SHOWN + 1;
  return {
    statuses: countsBetween(database, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
    days: Array.from({ length: DAYS_SHOWN }, (_, index) => (firstDay + index) * DAY).map(
      (start) => ({
        day: new Date(start).toISOString().slice(0, 10),
        statuses: countsBetween(database, start, start + DAY),
      }),
    ),
    tags: names("tag", "run_tags"),
    hosts: names("host", "runs"),
  };
}
