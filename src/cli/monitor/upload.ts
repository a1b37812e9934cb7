import { existsSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { MonitorConnection } from "../../monitor/client/connection.ts";
import { savedReportsIn } from "../../monitor/client/saved-reports.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { addressOptions } from "./options.ts";

/** Faults of one file, which are no reason to hold back the others. */
const BAD_FILE = ["INVALID_REPORT", "MONITOR_REFUSED"];

async function uploadFile(
  { terminal }: Context,
  connection: MonitorConnection,
  file: string,
): Promise<boolean> {
  const { parseReport } = await import("../../monitor/records.ts");
  try {
    await connection.send(parseReport(readFileSync(file, "utf8")));
    return true;
  } catch (error) {
    if (!(error instanceof TspackError && BAD_FILE.includes(error.code))) throw error;
    terminal.warn(`${file}: ${error.message}`);
    return false;
  }
}

export const upload = defineCommand({
  summary: "Send reports that were saved in files",
  description:
    "Without a path, it sends all in config:monitor_dir. Sending a report again changes nothing.",
  arguments: "[PATH...]",
  options: {
    ...addressOptions,
    delete: { type: "boolean", help: "Remove each file that the monitor has accepted" },
  },
  examples: ["tspack monitor upload --delete --monitor-host https://monitor.example"],
  async run({ options, positionals }, context) {
    const { connectionTo, savedReportsFolder } = await import("./connect.ts");
    const paths = positionals.map((path) => resolve(context.workingDirectory, path));
    const searched = paths.length > 0 ? paths : [savedReportsFolder(context)];
    const files = (paths.length > 0 ? paths : searched.filter(existsSync)).flatMap(savedReportsIn);
    if (files.length === 0) {
      const message = `There are no saved reports in ${searched.join(", ")}.`;
      if (paths.length === 0) return context.terminal.status(message);
      throw new TspackError("NO_REPORTS", message, { hint: "--monitor-save-local writes them." });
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
    context.terminal.status(`Sent ${sent} of ${total} reports to ${connection.name}`);
    return sent === total ? 0 : 1;
  },
});
