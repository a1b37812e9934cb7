import type { AbiMatrix } from "../../abi/matrix.ts";
import type { Context } from "../../context/context.ts";
import type { InstallObserver } from "../../install/observer.ts";

export interface MonitorAddress {
  readonly monitorHost?: string;
  readonly monitorPrefix?: string;
}

export interface MonitorOptions extends MonitorAddress {
  readonly monitor?: boolean;
  readonly monitorTags: readonly string[];
  /** Do not fail if the monitor cannot be reached. */
  readonly monitorKeepGoing?: boolean;
  /** Save the reports, to upload later. */
  readonly monitorSaveLocal?: boolean;
}

/** Each of the options implies `monitor`. */
export const isMonitored = (options: MonitorOptions): boolean =>
  Boolean(options.monitor || options.monitorKeepGoing || options.monitorSaveLocal) ||
  options.monitorTags.length > 0 ||
  (options.monitorHost ?? options.monitorPrefix) !== undefined;

/** Runs an install, with an observer that reports it if the options ask for that. */
export async function monitoredInstall(
  context: Context,
  words: readonly string[],
  options: MonitorOptions,
  install: (observer?: InstallObserver) => Promise<unknown>,
): Promise<void> {
  if (!isMonitored(options)) return void (await install());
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
