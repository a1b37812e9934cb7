import { join } from "node:path";
import type { RemoteInclude } from "../config/surroundings.ts";
import { TspackError, type SourceLocation } from "../system/errors.ts";
import { packageRoot } from "../system/package-root.ts";
import type { Context } from "./context.ts";

/** Config is read synchronously, so the rare download is left to a second tspack. */
export function fetchIncludeAndWait(
  context: Context,
  include: RemoteInclude,
  source: SourceLocation,
): void {
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const insecure = context.options.insecure ? ["--insecure"] : [];
  const words = [
    join(packageRoot, "bin", "tspack"),
    "--color=never",
    ...insecure,
    "config",
    "fetch-include",
  ];
  const { status, stderr } = spawnSync(process.execPath, words, {
    env: { ...context.variables, TSPACK_INCLUDE: JSON.stringify(include) },
    encoding: "utf8",
  });
  if (status === 0) return;
  const reason = stderr.replace("==> Error: ", "").trim();
  throw new TspackError("INCLUDE_NOT_FETCHED", `Cannot fetch an include. ${reason}`, { source });
}
