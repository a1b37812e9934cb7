/* What a job is told. It carries the solved graph, so later edits to an environment do not reach it. */
import type { SlurmResources } from "../../../config/schemas/slurm.ts";
import { activeLocationOf, contextIn } from "../../../context/active-environment.ts";
import type { Context } from "../../../context/context.ts";
import { storeOf } from "../../../context/store.ts";
import type { InstallTask } from "../../../install/install-plan.ts";
import { specToJson, type SpecFileJson } from "../../../spec/spec-json.ts";
import type { InstallRequest } from "../install.ts";
import type { InstallOptions } from "../options.ts";

export interface JobRequest {
  /** With these the job reads the same config as the command that submitted it. */
  readonly invocation: Pick<Context, "settings" | "workingDirectory">;
  /** Config may spell it with `$target` or the like, which differs on a compute node. */
  readonly storeRoot: string;
  readonly spec: SpecFileJson;
  readonly binary: boolean;
  readonly options: InstallRequest;
}

export function jobRequest(
  context: Context,
  options: InstallOptions,
  { node, isRoot, explicit, overwrite, onlyIfStale, binary = false }: InstallTask,
  { cpus }: SlurmResources,
): JobRequest {
  // In its job every package is the root.
  const forRootsOnly = { until: undefined, before: undefined, skipPatch: undefined };
  return {
    invocation: {
      settings: contextIn(context, activeLocationOf(context)).settings,
      workingDirectory: context.workingDirectory,
    },
    storeRoot: storeOf(context).unpaddedRoot,
    spec: specToJson(node),
    binary,
    options: {
      ...options,
      ...(!isRoot && forRootsOnly),
      tests: isRoot || options.tests === "all" ? options.tests : undefined,
      jobs: options.jobs ?? cpus,
      only: "package",
      includeBuildDependencies: false,
      explicit,
      // The job sees for itself whether the package is stale.
      overwrite: overwrite && !onlyIfStale,
      roots: undefined,
      slurm: undefined,
      observer: undefined,
    },
  };
}
