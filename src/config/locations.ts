/* The folders that config names. Each has a fallback, since `config::` hides the factory's. */
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { TspackError } from "../system/errors.ts";
import type { Config } from "./config.ts";

function location(config: Config, keys: readonly string[], fallback: string): string {
  return config.pathAt(["config", ...keys]) ?? config.expandPath(fallback);
}

/** Without padding. */
export function installTreeRoot(config: Config): string {
  return location(config, ["install_tree", "root"], "$spack/opt/spack");
}

/** For indexes and other things that can be made again. Spack may be using it too. */
export function miscCacheDirectory(config: Config): string {
  return location(config, ["misc_cache"], "$user_cache_path/cache");
}

export function recipeCacheDirectory(config: Config): string {
  return join(miscCacheDirectory(config), "tspack", "recipes");
}

export function sourceCacheDirectory(config: Config): string {
  return location(config, ["source_cache"], "$spack/var/spack/cache");
}

export function bootstrapRoot(config: Config): string {
  return config.pathAt(["bootstrap", "root"]) ?? config.expandPath("$user_cache_path/bootstrap");
}

export function environmentsRoot(config: Config): string {
  return location(config, ["environments_root"], "$spack/var/spack/environments");
}

/** The folders in a list such as `config:template_dirs`, best first. */
export function configuredPaths(
  config: Config,
  key: "template_dirs" | "additional_external_search_paths" | "build_stage",
): string[] {
  const value = config.get("config")[key] ?? [];
  const paths =
    typeof value === "string" ? [["config", key]] : value.map((_, at) => ["config", key, at]);
  return paths.flatMap((path) => config.pathAt(path) ?? []);
}

function canCreateIn(directory: string): boolean {
  if (!existsSync(directory)) return canCreateIn(dirname(directory));
  try {
    accessSync(directory, constants.W_OK | constants.X_OK);
    return statSync(directory).isDirectory();
  } catch {
    return false;
  }
}

/** The first folder of `config:build_stage` that can be written. It may not exist yet. */
export function stageRoot(config: Config): string {
  const user = config.expandVariables("$user");
  const configured = configuredPaths(config, "build_stage");
  const candidates =
    configured.length > 0 ? configured : [config.expandPath("$tempdir/$user/spack-stage")];
  // Users who share a scratch folder must not share stages.
  const own = candidates.map((path) => (path.includes(user) ? path : join(path, user)));
  const usable = own.find(canCreateIn);
  if (usable) return usable;
  throw new TspackError("NO_STAGE", `No build stage can be written: ${own.join(", ")}.`, {
    source: config.sourceOf(["config", "build_stage"]),
    hint: "Name a folder that you can write: tspack config add config:build_stage:FOLDER",
  });
}
