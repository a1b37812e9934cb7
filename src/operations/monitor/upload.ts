import { existsSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import type { MonitorConnection } from "../../monitor/client/connection.ts";
import { savedReportsIn } from "../../monitor/client/saved-reports.ts";
import { TspackError } from "../../system/errors.ts";
import { connectionTo, savedReportsFolder } from "./connect.ts";
import type { MonitorAddress } from "./monitored.ts";

/** Faults of one file, which are no reason to hold back the others. */
const BAD_FILE = ["INVALID_REPORT", "MONITOR_REFUSED"];

async function uploadFile(
  { reporter }: Context,
  connection: MonitorConnection,
  file: string,
): Promise<boolean> {
  const { parseReport } = await import("../../monitor/parse-report.ts");
  try {
    await connection.send(parseReport(readFileSync(file, "utf8")));
    return true;
  } catch (error) {
    if (!(error instanceof TspackError && BAD_FILE.includes(error.code))) throw error;
    reporter.warn(`${file}: ${error.message}`);
    return false;
  }
}

/** Sends the reports in these files or folders, or else all that are saved. Returns whether all were accepted. */
export async function uploadReports(
  context: Context,
  given: readonly string[],
  options: MonitorAddress & { readonly delete?: boolean },
): Promise<boolean> {
  const paths = given.map((path) => resolve(context.workingDirectory, path));
  const searched = paths.length > 0 ? paths : [savedReportsFolder(context)];
  const files = (paths.length > 0 ? paths : searched.filter(existsSync)).flatMap(savedReportsIn);
  if (files.length === 0) {
    const message = `There are no saved reports in ${searched.join(", ")}.`;
    if (paths.length > 0)
      throw new TspackError("NO_REPORTS", message, { hint: "--monitor-save-local writes them." });
    context.reporter.status(message);
    return true;
  }
  const connection = connectionTo(context, options);
  let sent = 0;
  for (const file of new Set(files)) {
    if (!(await uploadFile(context, connection, file))) continue;
    sent++;
    if (!options.delete) continue;
    rmSync(file);
    const folder = dirname(file);
    if (!searched.includes(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
  }
  const total = new Set(files).size;
  context.reporter.status(`Sent ${sent} of ${total} reports to ${connection.name}`);
  return sent === total;
}
