import type { Matrix, MatrixSummary, Page } from "../api-types.ts";
import type { MonitorDatabase } from "./database.ts";
import { containing, ifGiven, pageOf, type PageRequest } from "./paging.ts";
import { jsonObject, jsonRow, timeText } from "./rows.ts";

const FIELDS = { id: "id", title: "title", checkedAt: timeText("checked_at") };

/** Newest first. */
export function listMatrices(
  database: MonitorDatabase,
  { search }: { readonly search?: string },
  page: PageRequest,
): Page<MatrixSummary> {
  const conditions = ifGiven(containing(search), "title LIKE ? ESCAPE '\\'");
  const select = `SELECT ${jsonObject(FIELDS)} AS json FROM matrices WHERE key = ?`;
  return pageOf(database, { table: "matrices", order: "checked_at", conditions, select }, page);
}

export function findMatrix(database: MonitorDatabase, id: string): Matrix | undefined {
  const whole = { ...FIELDS, replacements: "matrix -> 'replacements'", rows: "matrix -> 'rows'" };
  return jsonRow(database, `SELECT ${jsonObject(whole)} AS json FROM matrices WHERE id = ?`, id);
}
