import { join } from "node:path";
import type { Context } from "../../context/context.ts";
import type { MonitorConnection } from "../../monitor/client/connection.ts";
import { Outbox, type Delivery } from "../../monitor/client/outbox.ts";
import { quote } from "../../shell/quote.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { connectionTo, savedReportsFolder } from "./connect.ts";
import type { MonitorOptions } from "./monitored.ts";

/** How long after it went down a finished command still waits for a monitor that is restarting. */
const RESTART_MILLISECONDS = 15_000;

/** Finds a fault before any work depends on the monitor. Returns the warning, if it gave one. */
async function checkMonitor(
  context: Context,
  connection: MonitorConnection,
  options: MonitorOptions,
): Promise<string | undefined> {
  try {
    await connection.check();
    return undefined;
  } catch (error) {
    if (!(error instanceof TspackError)) throw error;
    if (options.monitorKeepGoing) {
      context.reporter.warn(error.message);
      return error.message;
    }
    const hint = [error.hint, "With --monitor-keep-going, reports are saved to upload later."];
    throw new TspackError(error.code, error.message, { hint: hint.filter(Boolean).join("\n") });
  }
}

function shortfallOf({ sendError, saveError }: Delivery, folder: string): string | undefined {
  const faults = [
    sendError && messageOf(sendError),
    saveError && `Cannot save reports in ${folder}: ${messageOf(saveError)}`,
  ];
  return faults.filter(Boolean).join(" ") || undefined;
}

/**
 * Runs `work` with an outbox, and says where its records went. A monitor that fails meanwhile does
 * not disturb the work; without --monitor-keep-going the command fails once that is done.
 */
export async function whileReporting<Result>(
  context: Context,
  options: MonitorOptions,
  work: (outbox: Outbox) => Promise<Result>,
): Promise<Result> {
  const { reporter } = context;
  const monitor = connectionTo(context, options);
  const connection = options.monitorSaveLocal ? undefined : monitor;
  const warned = connection && (await checkMonitor(context, connection, options));
  const stamp = new Date().toISOString().replace(/\D/g, "-");
  const folder = join(savedReportsFolder(context), `${stamp}${process.pid}`);
  const outbox = new Outbox(folder, connection && ((records) => connection.send(records)));

  async function finish(isFatal: boolean, mayWait: boolean): Promise<void> {
    const waits = mayWait && !options.monitorKeepGoing;
    const delivery = await outbox.close(waits ? RESTART_MILLISECONDS : 0);
    const shortfall = shortfallOf(delivery, folder);
    if (delivery.saved > 0) {
      const host = options.monitorHost && monitor.name;
      const upload = [
        "tspack monitor upload",
        host && `--monitor-host ${quote(host)}`,
        quote(folder),
      ];
      reporter.note(`Saved reports. To send them, run: ${upload.filter(Boolean).join(" ")}`);
    } else if (connection && delivery.sent > 0 && !shortfall) {
      reporter.note(`Reported to ${connection.name}`);
    }
    if (!shortfall || shortfall === warned) return;
    if (!isFatal) return reporter.warn(shortfall);
    throw new TspackError("MONITOR_INCOMPLETE", shortfall, {
      hint: "Everything else was done. With --monitor-keep-going this is only a warning.",
    });
  }

  const result = await work(outbox).catch(async (error: unknown) => {
    // Another status stands for Ctrl-C or wrong usage, after which nobody wants to wait.
    await finish(false, error instanceof TspackError && error.exitCode === 1);
    throw error;
  });
  await finish(!options.monitorKeepGoing, true);
  return result;
}
