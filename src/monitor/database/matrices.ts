import type { Matrix, MatrixSummary, Page } from "../api-types.ts";
import type { MonitorDatabase } from "./database.ts";
import { pageOf, type PageRequest } from "./paging.ts";
import { jsonObject, jsonRow, timeText } from "./rows.ts";
import { inTime } from "./search-times.ts";
import { among, inPackage, inText, searchFor, type Search } from "./search.ts";

const FIELDS = { id: "id", title: "title", checkedAt: timeText("checked_at") };

/** Newest first. */
export function listMatrices(
  database: MonitorDatabase,
  { search, timeZone }: Search,
  page: PageRequest,
): Page<MatrixSummary> {
  const conditions = searchFor(search, (word) => [
    inText(word, "title"),
    inTime(database, word, ["matrices", "checked_at"], timeZone),
    among(
      "key",
      "SELECT matrix FROM matrix_packages",
      inPackage(database, "matrix_packages", word),
    ),
  ]);
  const select = `SELECT ${jsonObject(FIELDS)} AS json FROM matrices WHERE key = ?`;
  return pageOf(database, { table: "matrices", order: "checked_at", conditions, select }, page);
}

export function findMatrix(database: MonitorDatabase, id: string): Matrix | undefined {
  const whole = { ...FIELDS, replacements: "matrix -> 'replacements'", rows: "matrix -> 'rows'" };
  return jsonRow(database, `SELECT ${jsonObject(whole)} AS json FROM matrices WHERE id = ?`, id);
}
