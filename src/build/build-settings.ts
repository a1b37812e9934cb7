import type { Config } from "../config/config.ts";
import { recipeCacheDirectory, sourceCacheDirectory, stageRoot } from "../config/locations.ts";
import type { Mirror } from "../config/mirrors.ts";
import { networkOptions } from "../config/network-options.ts";
import { configuredAttributes, type PackageAttributes } from "../repo/package-attributes.ts";
import type { PrefixInspections } from "../shell/inspect-prefix.ts";
import type { Variables } from "../shell/modification.ts";
import type { DownloadOptions } from "../system/download.ts";
import { configuredPermissions, type Permissions } from "./permissions.ts";
import { sessionRedactor, type Redact } from "./secret-variables.ts";
import { sourceMirrors } from "./source-mirrors.ts";

export type KeepWerror = "all" | "specific" | "none";

export interface FetchSettings {
  readonly sourceCache: string;
  readonly mirrors: readonly Mirror[];
  /** Those that have not answered during this run. */
  readonly failingMirrors: Set<Mirror>;
  /** False accepts a source whose checksum is wrong or unknown. */
  readonly checksum: boolean;
  /** The mirrors hold only what tspack itself has just fetched. */
  readonly ownsMirrors?: boolean;
  readonly download: DownloadOptions;
  readonly permissionsOf?: (packageName: string) => Permissions;
}

export interface SandboxSettings {
  readonly allowNetwork: boolean;
  readonly allowRead: readonly string[];
  readonly allowWrite: readonly string[];
}

/** What config and the command line say about every build. */
export interface BuildSettings extends FetchSettings {
  /** The user's environment. */
  readonly variables: Variables;
  /** Makes a text of this session fit for others to read. */
  readonly redact: Redact;
  readonly stageRoot: string;
  /** A format string. */
  readonly stageName: string;
  /** A format string, or "None". */
  readonly developStageLink: string | undefined;
  /** What compilers have said of their own libraries during this run. */
  readonly knownRpaths: Map<string, Promise<string[]>>;
  readonly recipeCacheDirectory: string;
  readonly licenseDirectory: string;
  readonly inspections: PrefixInspections;
  readonly locks: boolean;
  /** Keep the variables that a build is normally shielded from. */
  readonly dirty: boolean;
  readonly language: string | undefined;
  readonly ccache: boolean;
  readonly runpath: boolean;
  readonly keepWerror: KeepWerror;
  readonly missingLibraries: "error" | "warn" | "ignore";
  /** Absent when builds are not confined. */
  readonly sandbox: SandboxSettings | undefined;
  readonly attributesOf: (packageName: string) => PackageAttributes | undefined;
  readonly permissionsOf: (packageName: string) => Permissions;
}

export interface BuildOverrides {
  readonly dirty?: boolean;
  readonly checksum?: boolean;
}

function sandboxSettings(config: Config): SandboxSettings | undefined {
  const { sandbox } = config.get("config");
  if (!sandbox?.enable) return undefined;
  const paths = (key: "allow_read" | "allow_write"): string[] =>
    (sandbox[key] ?? []).flatMap((_, at) => config.pathAt(["config", "sandbox", key, at]) ?? []);
  return {
    allowNetwork: sandbox.allow_network !== false,
    allowRead: paths("allow_read"),
    allowWrite: paths("allow_write"),
  };
}

export function buildSettings(
  config: Config,
  variables: Variables,
  overrides: BuildOverrides = {},
): BuildSettings {
  const values = config.get("config");
  const { shared_linking: written } = values;
  const linking = typeof written === "string" ? { type: written } : written;
  return {
    variables,
    redact: sessionRedactor(config, variables),
    sourceCache: sourceCacheDirectory(config),
    mirrors: sourceMirrors(config),
    failingMirrors: new Set(),
    checksum: overrides.checksum ?? values.checksum !== false,
    download: networkOptions(config, variables),
    stageRoot: stageRoot(config),
    stageName: values.stage_name ?? "spack-stage-{name}-{version}-{hash}",
    developStageLink: values.develop_stage_link,
    knownRpaths: new Map(),
    recipeCacheDirectory: recipeCacheDirectory(config),
    licenseDirectory:
      config.pathAt(["config", "license_dir"]) ?? config.expandPath("$spack/etc/spack/licenses"),
    inspections: config.get("modules").prefix_inspections ?? {},
    locks: values.locks !== false,
    dirty: overrides.dirty ?? values.dirty === true,
    language: values.build_language,
    ccache: values.ccache === true,
    runpath: linking?.type === "runpath",
    keepWerror: values.flags?.keep_werror ?? "none",
    missingLibraries: linking?.missing_library_policy ?? "ignore",
    sandbox: sandboxSettings(config),
    attributesOf: (name) => configuredAttributes(config, name),
    permissionsOf: (name) => configuredPermissions(config, name),
  };
}
