import { TspackError } from "../system/errors.ts";
import type { MonitorRecord } from "./records.ts";
import { checkReport } from "./report.validators.ts";
import { REPORT_FORMAT } from "./vocabulary.ts";

const invalidReport = (reason: string): TspackError =>
  new TspackError("INVALID_REPORT", `This is not a monitor report: ${reason}`);

/** The records of a report, given as JSON text. */
export function parseReport(text: string): MonitorRecord[] {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw invalidReport("it is not JSON.");
  }
  const { format, records } = (json ?? {}) as { format?: unknown; records: MonitorRecord[] };
  if (typeof format === "number" && format > REPORT_FORMAT)
    throw invalidReport(`format ${format} needs a newer tspack.`);
  if (checkReport(json)) return records;
  const { instancePath = "", message } = checkReport.errors?.[0] ?? {};
  throw invalidReport(
    `${instancePath.slice(1, 200).replaceAll("/", ".") || "top level"}: ${message}.`,
  );
}
