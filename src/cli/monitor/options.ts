import type { AbiMatrix } from "../../abi/matrix.ts";
import type { InstallObserver } from "../../install/observer.ts";
import type { OptionDefinitions, OptionValues } from "../command.ts";
import type { Context } from "../context.ts";

export const addressOptions = {
  "monitor-host": { type: "string", value: "URL", help: "The monitor, if not this machine's" },
  "monitor-prefix": { type: "string", value: "PATH", help: "Where its API is below that URL" },
} as const satisfies OptionDefinitions;

export const monitorOptions = {
  monitor: { type: "boolean", help: "Report to a monitor; each --monitor-* option implies this" },
  ...addressOptions,
  "monitor-tags": { type: "list", value: "TAGS", help: "Labels for the builds, joined by commas" },
  "monitor-keep-going": { type: "boolean", help: "Do not fail if the monitor cannot be reached" },
  "monitor-save-local": { type: "boolean", help: "Save the reports for `monitor upload` instead" },
} as const satisfies OptionDefinitions;

export type MonitorOptions = OptionValues<typeof monitorOptions>;

export const isMonitored = (options: MonitorOptions): boolean =>
  (Object.keys(monitorOptions) as (keyof MonitorOptions)[]).some((name) => {
    const value = options[name];
    return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
  });

/** Runs an install, with an observer that reports it if the options ask for that. */
export async function monitoredInstall(
  context: Context,
  words: readonly string[],
  options: MonitorOptions,
  install: (observer?: InstallObserver) => Promise<void>,
): Promise<void> {
  if (!isMonitored(options)) return install();
  const { watchInstall } = await import("./watch-install.ts");
  return watchInstall(context, words, options, install);
}

/** Runs what computes and shows a matrix, and reports that if the options ask for that. */
export async function monitoredMatrix(
  context: Context,
  options: MonitorOptions,
  compute: () => Promise<AbiMatrix>,
): Promise<void> {
  if (!isMonitored(options)) return void (await compute());
  const { reportMatrix } = await import("./report-matrix.ts");
  return reportMatrix(context, options, compute);
}
