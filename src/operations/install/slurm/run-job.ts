/* The compute node's side: one package, from the inputs in the job's folder. */
import { configuredJobs } from "../../../context/build-site.ts";
import { configOf } from "../../../context/config.ts";
import type { Context } from "../../../context/context.ts";
import { fetchIncludes } from "../../../context/fetch-includes.ts";
import type { InstallEvent, TaskResult } from "../../../install/executor.ts";
import type { Installer } from "../../../install/install-node.ts";
import { LocalExecutor } from "../../../install/local-executor.ts";
import { scheduleInstall } from "../../../install/schedule.ts";
import type { JobEnding, JobFolder, JournalEntry } from "../../../install/slurm/job-folder.ts";
import { unpackArchive } from "../../../install/unpack-archive.ts";
import { specFromJson } from "../../../spec/spec-json.ts";
import { formatLocation, messageOf, TspackError, type Warn } from "../../../system/errors.ts";
import { fromSystemError } from "../../../system/from-system-error.ts";
import { refuseChangedRecipes } from "../changed-recipes.ts";
import { openInstaller } from "../steps.ts";
import type { JobRequest } from "./job-request.ts";

type Journal = (entry: JournalEntry) => void;

/** Without cgroups, a job sees all of its node's processors. */
function allottedJobs(context: Context): number {
  const allotted = Number(context.variables.SLURM_CPUS_ON_NODE) || Infinity;
  return Math.min(configuredJobs(context), allotted);
}

function offline(installer: Installer, folder: JobFolder): Installer {
  const mirrors = [{ name: "the job's inputs", url: folder.inputs }];
  const fetching = { mirrors, ownsMirrors: true, sourceCache: folder.inputs };
  return {
    ...installer,
    settings: { ...installer.settings, ...fetching },
    binaries: { unpack: (job) => unpackArchive(job, folder.archivePath, installer.report) },
  };
}

async function installInJob(
  context: Context,
  folder: JobFolder,
  { spec, storeRoot, binary, options }: JobRequest,
  journal: Journal,
  signal: AbortSignal,
): Promise<Omit<TaskResult, "task">> {
  configOf(context).assume({ config: { install_tree: { root: storeRoot } } }, folder.requestPath);
  const roots = [specFromJson(spec)];
  const report = (event: InstallEvent): void => {
    if (event.kind === "output") context.reporter.emit({ kind: "log", output: event.output });
    else if (event.kind === "activity") journal({ activity: event.activity });
  };
  // A recipe may have been edited while the job was queued.
  await refuseChangedRecipes(context, roots, { ...options, fromCache: () => binary });
  const run = { roots, options, report, signal };
  const installer = offline(await openInstaller(context, run, () => binary), folder);
  const jobs = options.jobs ?? allottedJobs(context);
  const executor = new LocalExecutor(installer, { jobs, packages: 1 });
  try {
    const scheduling = { ...options, signal, report, fromCache: () => binary };
    const results = await scheduleInstall(roots, installer.store, executor, scheduling);
    const own = results.find(({ task }) => task.isRoot) ?? { status: "found", seconds: 0 };
    return results.find(({ error }) => error !== undefined) ?? own;
  } finally {
    await executor.close();
  }
}

function describe(error: unknown): JobEnding["error"] {
  const known = error instanceof TspackError ? error : fromSystemError(error);
  if (!known) return { code: "BUG", message: messageOf(error) };
  const { code, message, source } = known;
  const hint =
    code === "DEPENDENCIES_MISSING"
      ? "They went while the job was queued. Run the same command again."
      : known.hint;
  return { code, message: source ? `${formatLocation(source)}: ${message}` : message, hint };
}

/** Throws if the package was not installed, so that Slurm starts none of its dependents. */
export async function runJob(
  outer: Context,
  id: string,
  folder: JobFolder,
  request: JobRequest,
): Promise<void> {
  const journal: Journal = (entry) => folder.record(id, entry);
  // Nobody reads the log of a job that succeeds, so warnings go to the submitting host as well.
  const warn: Warn = (warning) => {
    outer.reporter.warn(warning);
    journal({ warning });
  };
  const context = { ...outer, ...request.invocation, reporter: { ...outer.reporter, warn } };
  await fetchIncludes(context);
  const { status, seconds, error } = await context
    .interruptible((signal) => {
      return installInJob(context, folder, request, journal, signal);
    })
    .catch((cause: unknown) => ({ status: "failed" as const, seconds: 0, error: cause }));
  journal({
    ending: { status, seconds, error: error === undefined ? undefined : describe(error) },
  });
  if (error !== undefined) throw error;
  folder.removeInputs();
}
