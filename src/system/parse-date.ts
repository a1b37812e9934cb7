import { usageError } from "./errors.ts";

const DAY = 86_400;
const SECONDS: Readonly<Record<string, number>> = {
  second: 1,
  minute: 60,
  hour: 3600,
  day: DAY,
  week: 7 * DAY,
  month: 30 * DAY,
  year: 365 * DAY,
};

/** A local time such as "2024-05" or "2024-05-01 13:00", or "3 days ago", in seconds since 1970. */
export function parseDate(text: string, now = Date.now() / 1000): number {
  if (text === "yesterday") return now - DAY;
  const [, count, unit] = /^(an?|\d+)\s*([a-z]+?)s?\s*ago$/.exec(text) ?? [];
  if (Object.hasOwn(SECONDS, unit))
    return now - (count.startsWith("a") ? 1 : Number(count)) * SECONDS[unit];
  const [, year, month = "01", day = "01", time = "00:00"] =
    /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[ T](\d\d:\d\d(?::\d\d)?))?)?)?$/.exec(text) ?? [];
  const date = new Date(`${year}-${month}-${day}T${time}`);
  if (date.getDate() === Number(day)) return date.getTime() / 1000;
  throw usageError(
    `"${text}" is not a date.`,
    'Write 2024-05-31, "2024-05-31 13:00" or "3 days ago".',
  );
}
