/* Names that the client, the server and the page share. */

export const BUILD_STATUSES = [
  "running",
  "succeeded",
  "failed",
  "skipped",
  "cancelled",
  "stopped",
  "detached",
  "lost",
] as const;
export type BuildStatus = (typeof BUILD_STATUSES)[number];

/** Where the files of an installation come from. */
export const BUILD_ORIGINS = ["source", "cache", "splice"] as const;
export type BuildOrigin = (typeof BUILD_ORIGINS)[number];

/** The one phase of a request that never became a graph. */
export const SOLVE_PHASE = "concretize";

/** The format of a report. Reports saved in an earlier one must stay readable. */
export const REPORT_FORMAT = 1;
export const LARGEST_REPORT_BYTES = 64 << 20;

/** How often a running build is reported again, to show that its install is alive. */
export const HEARTBEAT_MILLISECONDS = 60_000;
/** After this long without a report, it counts as lost. */
export const LONGEST_SILENCE_MILLISECONDS = 10 * HEARTBEAT_MILLISECONDS;

export const SERVICE_NAME = "tspack-monitor";
export const DEFAULT_PORT = 8737;
export const API_PREFIX = "api/v1";
export const TOKEN_VARIABLE = "SPACKMON_TOKEN";
