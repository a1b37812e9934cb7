import type { BuildFilter } from "../database/builds.ts";
import { badQuery, type PageRequest } from "../database/paging.ts";
import { BUILD_STATUSES } from "../vocabulary.ts";

const DEFAULT_LIMIT = 50;
const HIGHEST_LIMIT = 500;

const BUILD_FILTERS = [
  ...["status", "phase", "failure", "name", "version", "hash"],
  ...["run", "host", "tag", "since", "until"],
] as const;

export const SEARCH_FILTERS = ["search", "timeZone"] as const;

type Filters<Name extends string> = Partial<Record<Name, string>>;

/** The filters and the page that a list was asked for. A misspelt filter must not widen it. */
export function listQuery<const Name extends string>(
  parameters: URLSearchParams,
  names: readonly Name[],
): [Filters<Name>, PageRequest] {
  const known: readonly string[] = [...names, "limit", "cursor"];
  for (const name of parameters.keys()) {
    if (!known.includes(name)) throw badQuery(`"${name}" is not one of: ${known.join(", ")}.`);
    if (parameters.getAll(name).length > 1) throw badQuery(`"${name}" is given twice.`);
  }
  const given = Object.fromEntries([...parameters].filter(([, value]) => value !== ""));
  const limit = Number(given.limit ?? DEFAULT_LIMIT);
  if (!Number.isInteger(limit) || limit < 1 || limit > HIGHEST_LIMIT) {
    throw badQuery(`"limit" must be from 1 to ${HIGHEST_LIMIT}.`);
  }
  return [given as Filters<Name>, { limit, cursor: given.cursor }];
}

function timeOf(name: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const time = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : NaN;
  if (!Number.isNaN(time)) return time;
  throw badQuery(`"${name}" must be like 2026-03-01 or 2026-03-01T12:00:00Z.`);
}

export function buildQuery(parameters: URLSearchParams): [BuildFilter, PageRequest] {
  const [filter, page] = listQuery(parameters, [...BUILD_FILTERS, ...SEARCH_FILTERS]);
  if (filter.status && !BUILD_STATUSES.some((status) => status === filter.status)) {
    throw badQuery(`"status" must be one of: ${BUILD_STATUSES.join(", ")}.`);
  }
  const period = { since: timeOf("since", filter.since), until: timeOf("until", filter.until) };
  return [{ ...filter, ...period }, page];
}
