import type { Page, RunSummary } from "../api-types.ts";
import type { MonitorDatabase } from "./database.ts";
import { anyOf, ifGiven, pageOf, type Condition, type PageRequest } from "./paging.ts";
import { jsonObject, jsonRow, timeText } from "./rows.ts";
import { inTime } from "./search-times.ts";
import { among, inPackage, inText, searchFor, type Search } from "./search.ts";

export const TAGS_OF_RUN =
  "json((SELECT json_group_array(tag) FROM run_tags WHERE run_tags.run = runs.key))";

const FIELDS = {
  id: "id",
  request: "request",
  host: "host",
  tags: TAGS_OF_RUN,
  system: "json(system)",
  reporter: "reporter",
  startedAt: timeText("started_at"),
  finishedAt: `(SELECT iif(count(*) = count(finished_at), ${timeText("max(finished_at)")}, NULL)
    FROM builds WHERE run = runs.key)`,
  statuses: `json((SELECT json_group_object(status, count)
    FROM (SELECT status, count(*) AS count FROM builds WHERE run = runs.key GROUP BY status)))`,
} satisfies Record<keyof RunSummary, string>;

const SELECT = `SELECT ${jsonObject(FIELDS)} AS json FROM runs`;

/** The word is in the host or a tag of a row of `runs`. */
export const inRun = (word: string): Condition =>
  anyOf([inText(word, "host"), among("key", "SELECT run FROM run_tags", inText(word, "tag"))]);

/** Newest first. */
export function listRuns(
  database: MonitorDatabase,
  { host, tag, search, timeZone }: Search & { readonly host?: string; readonly tag?: string },
  page: PageRequest,
): Page<RunSummary> {
  const conditions = [
    ...ifGiven(host, "host = ?"),
    ...ifGiven(tag, "key IN (SELECT run FROM run_tags WHERE tag = ?)"),
    ...searchFor(search, (word) => [
      inText(word, "request"),
      inRun(word),
      inTime(database, word, ["runs", "started_at"], timeZone),
      among(
        "key",
        "SELECT run FROM builds",
        anyOf([inPackage(database, "builds", word), inText(word, "status")]),
      ),
    ]),
  ];
  const select = `${SELECT} WHERE key = ?`;
  return pageOf(database, { table: "runs", order: "started_at", conditions, select }, page);
}

export const findRun = (database: MonitorDatabase, id: string): RunSummary | undefined =>
  jsonRow(database, `${SELECT} WHERE id = ?`, id);
