import { TspackError } from "../system/errors.ts";

const STATUSES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;

/**
 * Runs `work` with a signal that Ctrl-C aborts, so that it can stop its processes and tidy up. The
 * signal's reason is the error to end with. A second Ctrl-C ends tspack at once.
 */
export async function untilInterrupted<Result>(
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const onSignal = (name: keyof typeof STATUSES): void => {
    if (controller.signal.aborted && name === "SIGINT") process.exit(STATUSES[name]);
    controller.abort(new TspackError("INTERRUPTED", "Interrupted.", { exitCode: STATUSES[name] }));
  };
  for (const name of Object.keys(STATUSES)) process.on(name, onSignal);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of Object.keys(STATUSES)) process.off(name, onSignal);
  }
}
