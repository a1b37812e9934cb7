import { existsSync, realpathSync } from "node:fs";
import { homeDirectory, instanceRoot } from "../config/expand-path.ts";
import { environmentsRoot, installTreeRoot } from "../config/locations.ts";
import { configuredSources } from "../repo/repository-source.ts";
import { isInside } from "../store/prefix-files.ts";
import { usageError } from "../system/errors.ts";
import { packageRoot } from "../system/package-root.ts";
import { activeLocationOf } from "./active-environment.ts";
import type { Context } from "./context.ts";
import { configOf } from "./config.ts";
import { upstreamRoots } from "./store.ts";

/** What cannot be made again. */
function irreplaceablePaths(context: Context): [what: string, path: string | undefined][] {
  const config = configOf(context);
  const each = (what: string, paths: Iterable<string | undefined>) =>
    Array.from(paths, (path): [string, string | undefined] => [what, path]);
  return [
    ["your home folder", homeDirectory(context)],
    ["the temporary folder", config.expandPath("$tempdir")],
    ...each("a store", [installTreeRoot(config), ...upstreamRoots(config).values()]),
    ...each("tspack itself", [packageRoot, instanceRoot(context)]),
    ["your environments", environmentsRoot(config)],
    ["the environment", activeLocationOf(context)?.directory],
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

/** Names something that would be lost with `directory`, however links lead to either. */
export function irreplaceableIn(context: Context, directory: string): string | undefined {
  if (!existsSync(directory)) return undefined;
  const real = realpathSync(directory);
  const isHeld = (path: string): boolean =>
    existsSync(path) && (real === "/" || isInside(`${realpathSync(path)}/`, real));
  return irreplaceablePaths(context).find(([, path]) => path !== undefined && isHeld(path))?.[0];
}

/** For a command whose --force deletes `directory`. */
export function requireSafeToDelete(context: Context, directory: string): void {
  const what = irreplaceableIn(context, directory);
  if (what === undefined) return;
  throw usageError(
    `--force would delete ${what}, which lies in ${directory}.`,
    "Leave it out, or choose another folder.",
  );
}
