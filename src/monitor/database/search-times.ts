/* Rows show a time as "2026-03-01 14:05" in the reader's zone, and a search finds either half. */
import type { MonitorDatabase } from "./database.ts";
import { badQuery, type Condition } from "./paging.ts";

const MINUTE = 60_000;
const DAY = 86_400_000;
/** "2026", "2026-03", "2026-03-01" and "03-01", also while they are being typed. */
const DATE = /^(\d{4}(-\d{0,2}){0,2}|\d\d-\d\d)$/;
const CLOCK = /^([01]?\d|2[0-3]):([0-5]\d)$/;

/** Gives when the zone's clocks show a time, which is written as if they showed UTC. */
function clocksOf(timeZone: string): (shown: number) => number {
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  } catch {
    throw badQuery(`"timeZone" must be like Europe/Berlin or UTC.`);
  }
  function offsetAt(time: number): number {
    const [, sign, hours, minutes] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(time)) ?? [];
    return sign ? Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * MINUTE : 0;
  }
  return (shown) => shown - offsetAt(shown - offsetAt(shown));
}

/** The word is part of the date, or is the minute, in `column` of `table`. */
export function inTime(
  database: MonitorDatabase,
  word: string,
  [table, column]: readonly [string, string],
  timeZone = "UTC",
): Condition {
  const clock = CLOCK.exec(word);
  if (!clock && !DATE.test(word)) return ["FALSE"];
  const stored = database.all<{ day: number }>(
    `SELECT DISTINCT ${column} / ${DAY} * ${DAY} AS day FROM ${table}`,
  );
  const days = [...new Set(stored.flatMap(({ day }) => [day - DAY, day, day + DAY]))];
  const spans = clock
    ? days
        .map((day) => day + (60 * Number(clock[1]) + Number(clock[2])) * MINUTE)
        .map((start) => [start, start + MINUTE])
    : days
        .filter((day) => new Date(day).toISOString().slice(0, 10).includes(word))
        .map((day) => [day, day + DAY]);
  const whenShown = clocksOf(timeZone);
  return [
    `key IN (SELECT dated.key FROM json_each(?) AS span CROSS JOIN ${table} AS dated
       WHERE ${column} >= span.value ->> 0 AND ${column} < span.value ->> 1)`,
    JSON.stringify(spans.map((span) => span.map(whenShown))),
  ];
}
