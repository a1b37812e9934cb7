import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { configOf } from "../../../context/config.ts";
import type { Context } from "../../../context/context.ts";
import type { BinarySupply } from "../../../install/binary-supply.ts";
import type { Executor } from "../../../install/executor.ts";
import type { Installer } from "../../../install/install-node.ts";
import { JobInputs } from "../../../install/slurm/job-inputs.ts";
import { resourceChooser } from "../../../install/slurm/job-resources.ts";
import { SlurmExecutor } from "../../../install/slurm/slurm-executor.ts";
import { providersFrom } from "../../../repo/provides.ts";
import { TspackError } from "../../../system/errors.ts";
import { packageRoot } from "../../../system/package-root.ts";
import { makeSharedFolder } from "../../../system/shared-folder-modes.ts";
import type { InstallOptions } from "../options.ts";
import { jobRequest } from "./job-request.ts";
import { jobsDirectoryOf, openJobQueue } from "./open-queue.ts";

export interface SlurmParts {
  readonly installer: Installer;
  readonly binaries: BinarySupply | undefined;
  readonly openLocal: () => Executor;
}

const HANGUP_STATUS = 129;

/** A connection that drops is no wish to lose hours of building. */
const isHangup = (reason: unknown): boolean =>
  reason instanceof TspackError && reason.exitCode === HANGUP_STATUS;

export async function openSlurmExecutor(
  context: Context,
  options: InstallOptions,
  { installer, binaries, openLocal }: SlurmParts,
): Promise<Executor> {
  const config = configOf(context);
  const { locks, slurm: settings = {} } = config.get("config");
  if (locks === false) {
    throw new TspackError("LOCKS_NEEDED", "Slurm jobs cannot share a store without file locks.", {
      source: config.sourceOf(["config", "locks"]),
      hint: "Turn on config:locks, with the store on a file system that has them.",
    });
  }
  const resourcesFor = resourceChooser(config, providersFrom(installer.repositories));
  const directory = jobsDirectoryOf(context);
  makeSharedFolder(dirname(directory));
  // A request holds what followed -c, which may be a secret.
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  const queue = await openJobQueue(context, installer.warn);
  return new SlurmExecutor({
    installer,
    local: openLocal(),
    queue,
    inputs: new JobInputs(installer, binaries),
    directory,
    detach: options.slurm?.detach ?? false,
    sparesJobs: isHangup,
    maxQueued: Math.min(settings.max_queued ?? Infinity, options.concurrentPackages || Infinity),
    resourcesFor,
    command: [process.execPath, join(packageRoot, "bin", "tspack"), "slurm-job"],
    requestFor: (task, resources) => jobRequest(context, options, task, resources),
  });
}
