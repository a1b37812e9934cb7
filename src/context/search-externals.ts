import { existsSync } from "node:fs";
import { configuredPaths } from "../config/locations.ts";
import { findExternals } from "../repo/detection/find-externals.ts";
import { newExternals, type NewExternal } from "../repo/detection/new-externals.ts";
import { TspackError } from "../system/errors.ts";
import { configOf } from "./config.ts";
import type { Context } from "./context.ts";
import { reposOf } from "./repos.ts";

/** The installations of these packages that the config lacks, in `folders` or else the usual places. */
export async function searchForExternals(
  context: Context,
  names: readonly string[],
  folders: readonly string[] = [],
): Promise<NewExternal[]> {
  const config = configOf(context);
  const paths = folders.map((folder) => config.expandPath(folder));
  const missing = paths.find((path) => !existsSync(path));
  if (missing !== undefined) {
    throw new TspackError("FILE_NOT_FOUND", `There is no folder ${missing}.`, {
      hint: "Give a prefix, or the folder that holds the programs.",
    });
  }
  const detected = await findExternals(await reposOf(context), names, {
    variables: context.variables,
    paths: paths.length > 0 ? paths : undefined,
    extraPaths: paths.length > 0 ? [] : configuredPaths(config, "additional_external_search_paths"),
    warn: context.reporter.warn,
  });
  return newExternals(config, detected);
}
