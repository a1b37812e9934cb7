/* The compute node's side: one package, from the inputs in the job's folder. */
import { existsSync } from "node:fs";
import type { InstallEvent, TaskResult } from "../../install/executor.ts";
import type { Installer } from "../../install/install-node.ts";
import { LocalExecutor } from "../../install/local-executor.ts";
import { scheduleInstall } from "../../install/schedule.ts";
import type { JobEnding, JobFolder, JournalEntry } from "../../install/slurm/job-folder.ts";
import { unpackArchive } from "../../install/unpack-archive.ts";
import type { Variables } from "../../shell/modification.ts";
import { specFromJson } from "../../spec/spec-json.ts";
import { formatLocation, messageOf, TspackError, type Warn } from "../../system/errors.ts";
import type { Context } from "../context.ts";
import { untilInterrupted } from "../interruption.ts";
import { configOf } from "../parts/config.ts";
import { installerOf } from "../parts/installer.ts";
import { configuredJobs } from "../parts/workshop.ts";
import { fromSystemError } from "../report-error.ts";
import { Terminal } from "../terminal.ts";
import type { JobRequest } from "./job-request.ts";

type Journal = (entry: JournalEntry) => void;

/** Nobody reads the log of a job that succeeds, so warnings go to the submitting host as well. */
class JobTerminal extends Terminal {
  constructor(
    variables: Variables,
    private readonly journal: Journal,
  ) {
    super(variables, { color: "never" });
  }

  override readonly warn: Warn = (warning) => {
    this.note(`Warning: ${warning}`);
    this.journal({ warning });
  };
}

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

async function install(
  context: Context,
  folder: JobFolder,
  { spec, storeRoot, binary, options }: JobRequest,
  journal: Journal,
  signal: AbortSignal,
): Promise<Omit<TaskResult, "task">> {
  configOf(context).assume({ config: { install_tree: { root: storeRoot } } }, folder.requestPath);
  const roots = [specFromJson(spec)];
  const report = (event: InstallEvent): void => {
    if (event.kind === "output") context.terminal.write(event.output);
    else if (event.kind === "activity") journal({ activity: event.activity });
  };
  const run = { roots, options, report, signal, wasUnpacked: () => binary };
  const installer = offline(await installerOf(context, run), folder);
  const jobs = options.jobs ?? allottedJobs(context);
  const executor = new LocalExecutor(installer, { jobs, packages: 1 });
  try {
    const scheduling = { ...options, signal, report, fromCache: () => binary };
    const results = await scheduleInstall(roots, installer.store, executor, scheduling);
    const own = results.find(({ task }) => task.isRoot) ?? { status: "found", seconds: 0 };
    return results.find(({ error }) => error !== undefined) ?? own;
  } finally {
    executor.close();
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
  { variables }: Context,
  id: string,
  folder: JobFolder,
  request: JobRequest,
): Promise<void> {
  const journal: Journal = (entry) => folder.record(id, entry);
  const terminal = new JobTerminal(variables, journal);
  const context = { ...request.invocation, variables, terminal };
  const { status, seconds, error } = await untilInterrupted((signal) => {
    // The folder that the command was typed in may be gone, or be on the login node alone.
    process.chdir(existsSync(context.workingDirectory) ? context.workingDirectory : "/");
    return install(context, folder, request, journal, signal);
  }).catch((cause: unknown) => ({ status: "failed" as const, seconds: 0, error: cause }));
  journal({
    ending: { status, seconds, error: error === undefined ? undefined : describe(error) },
  });
  if (error !== undefined) throw error;
  folder.removeInputs();
}
