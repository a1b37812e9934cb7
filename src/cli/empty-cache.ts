import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { homeDirectory, instanceRoot } from "../config/expand-path.ts";
import { environmentsRoot, installTreeRoot } from "../config/locations.ts";
import { configuredSources } from "../repo/repository-source.ts";
import { isInside, removeTree } from "../store/prefix-files.ts";
import { TspackError } from "../system/errors.ts";
import { packageRoot } from "../system/package-root.ts";
import type { Context } from "./context.ts";
import { configOf } from "./parts/config.ts";
import { upstreamRoots } from "./parts/store.ts";

/** What cannot be made again, and so shows that a folder around it is more than a cache. */
function valuables(context: Context): [what: string, path: string | undefined][] {
  const config = configOf(context);
  const each = (what: string, paths: Iterable<string | undefined>) =>
    Array.from(paths, (path): [string, string | undefined] => [what, path]);
  return [
    ["your home folder", homeDirectory(context)],
    ["the temporary folder", config.expandPath("$tempdir")],
    ...each("a store", [installTreeRoot(config), ...upstreamRoots(config).values()]),
    ...each("tspack itself", [packageRoot, instanceRoot(context)]),
    ["your environments", environmentsRoot(config)],
    ...each(
      "config",
      config.scopes.map(({ path }) => path),
    ),
    ...each(
      "recipes",
      configuredSources(config).map(({ directory }) => directory),
    ),
  ];
}

/** Removes all that a cache folder holds. `key` is the setting that names it. */
export function emptyCache(context: Context, directory: string, key: string): void {
  if (!existsSync(directory)) return;
  const real = realpathSync(directory);
  for (const [what, path] of valuables(context)) {
    if (path === undefined || !existsSync(path)) continue;
    if (real !== "/" && !isInside(`${realpathSync(path)}/`, real)) continue;
    throw new TspackError("NOT_A_CACHE", `Refusing to empty ${directory}, which holds ${what}.`, {
      hint: `Set ${key} to a folder of its own.`,
    });
  }
  for (const name of readdirSync(real)) removeTree(join(real, name));
}
