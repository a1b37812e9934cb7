/* What docs/api.md promises. Results are the data that the commands print under --json. */
import type { NodeJson } from "../spec/node-json.ts";
import type { PackageName } from "../spec/package-name.ts";
import type { SpecFileJson } from "../spec/spec-json.ts";

type Specs = string | readonly string[];

export interface TspackOptions {
  /** A name or a folder, as for `-e`; false for none. Without it, SPACK_ENV decides. */
  readonly environment?: string | false;
  /** What relative paths start from. By default the process's own. */
  readonly workingDirectory?: string;
  /** In place of `process.env`: HOME, TSPACK_HOME, PATH and the rest. */
  readonly variables?: Readonly<Record<string, string | undefined>>;
  /** Folders of config files, as for `-C`. */
  readonly scopes?: readonly string[];
  /** Values as for `-c`, such as "config:build_jobs:4". */
  readonly config?: readonly string[];
  /** If it throws or rejects, the call is aborted with that error. It is not waited for. */
  readonly onEvent?: (event: TspackEvent) => unknown;
}

export interface CallOptions {
  /** Stops builds, downloads and waits. The call then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface SolveOptions extends CallOptions {
  /** Reuse nothing that is installed or cached. */
  readonly fresh?: boolean;
  /** Allow deprecated versions. */
  readonly deprecated?: boolean;
  /** In an environment, solve its concrete roots again. */
  readonly force?: boolean;
}

export interface InstallOptions extends SolveOptions {
  /** In an environment these pick among its packages, and without them all of it is installed. */
  readonly specs?: Specs;
  /** Add the specs to the environment first. */
  readonly add?: boolean;
  /** Fail if spack.lock does not match spack.yaml. */
  readonly locked?: boolean;
  readonly jobs?: number;
  readonly only?: "package" | "dependencies";
  readonly useBuildCache?: "auto" | "only" | "never";
  readonly overwrite?: boolean;
  readonly failFast?: boolean;
  readonly keepStage?: boolean;
}

export interface UninstallOptions extends CallOptions {
  /** Remove every match of a spec that has several. */
  readonly all?: boolean;
  readonly dependents?: boolean;
  /** Remove it even if others need it. */
  readonly force?: boolean;
}

export interface FindOptions extends CallOptions {
  /** Only those that were asked for by name. */
  readonly explicit?: boolean;
}

export type { PackageName };

/** A node in spec format 5. */
export type Package = NodeJson & PackageName;

export interface InstalledPackage extends PackageName {
  readonly prefix: string;
  /** "installed" by this call, "found" in place, "stopped" at a phase, or "queued" as a Slurm job. */
  readonly status: "installed" | "found" | "stopped" | "queued";
}

export interface Recipe {
  readonly name: string;
  readonly namespace: string;
  readonly file: string;
  readonly description?: string;
  readonly homepage?: string;
  readonly preferredVersion: string | null;
  readonly versions: readonly { readonly version: string; readonly deprecated: boolean }[];
  readonly variants: readonly {
    readonly name: string;
    readonly default: unknown;
    readonly when: string | null;
  }[];
  readonly dependencies: readonly {
    readonly spec: string;
    readonly types: readonly string[];
    readonly when: string | null;
  }[];
  readonly [other: string]: unknown;
}

export type TspackEvent =
  | { readonly kind: "status" | "note" | "warning"; readonly message: string }
  | { readonly kind: "planned"; readonly packages: readonly PackageName[] }
  | { readonly kind: "activity"; readonly package: PackageName; readonly activity: string }
  | { readonly kind: "output"; readonly package: PackageName; readonly output: Uint8Array }
  | {
      readonly kind: "download";
      readonly package: PackageName;
      readonly receivedBytes: number;
      readonly totalBytes?: number;
    }
  | {
      readonly kind: "finished";
      readonly package: PackageName;
      readonly status: InstalledPackage["status"] | "failed" | "skipped" | "cancelled";
      readonly seconds: number;
      readonly error?: unknown;
      readonly logPath?: string;
    };

/** Each call reads config, recipes and store as they are then. */
export interface Tspack {
  /** Solves specs, as `spec` does. Without any, it locks the environment, as `concretize` does. */
  concretize(specs?: Specs, options?: SolveOptions): Promise<{ roots: SpecFileJson[] }>;
  /** `packages` are the roots and whatever else had to be installed. */
  install(options?: InstallOptions): Promise<{ packages: InstalledPackage[] }>;
  uninstall(specs: Specs, options?: UninstallOptions): Promise<{ packages: Package[] }>;
  /** Empty if nothing matches. */
  find(specs?: Specs, options?: FindOptions): Promise<Package[]>;
  recipe(spec: string, options?: CallOptions): Promise<Recipe>;
  /** All variables of a process that has loaded these packages. */
  runEnvironment(specs: Specs, options?: CallOptions): Promise<Record<string, string>>;
  /** One section or all, merged, under its name: `(await config("config")).config.build_jobs`. */
  config(section?: string, options?: CallOptions): Promise<Record<string, Record<string, unknown>>>;
}
