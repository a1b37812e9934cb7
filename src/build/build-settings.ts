import { join } from "node:path";
import type { Config } from "../config/config.ts";
import { miscCacheDirectory, sourceCacheDirectory, stageRoot } from "../config/locations.ts";
import type { Mirror } from "../config/mirrors.ts";
import { networkOptions } from "../config/network-options.ts";
import type { Variables } from "../shell/modification.ts";
import type { DownloadOptions } from "../system/download.ts";
import { sourceMirrors } from "./source-mirrors.ts";

export type KeepWerror = "all" | "specific" | "none";

export interface FetchSettings {
  readonly sourceCache: string;
  readonly mirrors: readonly Mirror[];
  /** Those that have not answered during this run. */
  readonly failingMirrors: Set<Mirror>;
  /** False accepts a source whose checksum is wrong or unknown. */
  readonly checksum: boolean;
  readonly download: DownloadOptions;
}

/** What config and the command line say about every build. */
export interface BuildSettings extends FetchSettings {
  /** The user's environment. */
  readonly variables: Variables;
  readonly stageRoot: string;
  /** A format string. */
  readonly stageName: string;
  readonly cacheDirectory: string;
  readonly licenseDirectory: string;
  readonly locks: boolean;
  /** Keep the variables that a build is normally shielded from. */
  readonly dirty: boolean;
  readonly language: string | undefined;
  readonly ccache: boolean;
  readonly runpath: boolean;
  readonly keepWerror: KeepWerror;
}

export interface BuildOverrides {
  readonly dirty?: boolean;
  readonly checksum?: boolean;
}

export function buildSettings(
  config: Config,
  variables: Variables,
  overrides: BuildOverrides = {},
): BuildSettings {
  const values = config.get("config");
  const linking = values.shared_linking;
  return {
    variables,
    sourceCache: sourceCacheDirectory(config),
    mirrors: sourceMirrors(config),
    failingMirrors: new Set(),
    checksum: overrides.checksum ?? values.checksum !== false,
    download: networkOptions(config, variables),
    stageRoot: stageRoot(config),
    stageName: values.stage_name ?? "spack-stage-{name}-{version}-{hash}",
    cacheDirectory: join(miscCacheDirectory(config), "tspack"),
    licenseDirectory:
      config.pathAt(["config", "license_dir"]) ?? config.expandPath("$spack/etc/spack/licenses"),
    locks: values.locks !== false,
    dirty: overrides.dirty ?? values.dirty === true,
    language: values.build_language,
    ccache: values.ccache === true,
    runpath: (typeof linking === "string" ? linking : linking?.type) === "runpath",
    keepWerror: values.flags?.keep_werror ?? "none",
  };
}
