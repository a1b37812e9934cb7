/* The steps of `install` that only a run with something to build or unpack needs. */
import { setMaxListeners } from "node:events";
import { makeScratchFolder } from "../../buildcache/scratch-folder.ts";
import { stageRoot } from "../../config/locations.ts";
import { binaryMirrors } from "../../config/mirrors.ts";
import { cacheSettings, filterProviders } from "../../context/build-caches.ts";
import { configuredJobs, buildServicesOf } from "../../context/build-site.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { verifierOf } from "../../context/keyring.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import type { BinarySupply } from "../../install/binary-supply.ts";
import { recordedSeconds } from "../../install/build-times.ts";
import type { Executor, Report, TaskResult } from "../../install/executor.ts";
import type { Installer } from "../../install/install-node.ts";
import { LocalExecutor, type LocalLimits } from "../../install/local-executor.ts";
import { lockReplacements } from "../../install/lock-replacements.ts";
import { scheduleInstall } from "../../install/schedule.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { countOf } from "../../system/count-of.ts";
import { outerJobserver } from "../../system/make-jobserver.ts";
import { hooksOf } from "./hooks.ts";
import type { InstallOptions } from "./options.ts";

export interface InstallRun {
  readonly roots: readonly ConcreteSpec[];
  readonly options: InstallOptions;
  readonly report: Report;
  readonly signal: AbortSignal;
}

/** Waits for runs that replace the same packages, and starts the display of progress. */
export async function startRun(
  context: Context,
  roots: readonly ConcreteSpec[],
  options: InstallOptions,
  signal: AbortSignal,
): Promise<InstallRun & AsyncDisposable> {
  const { reporter, variables } = context;
  const { verbose, showLogOnError, observer } = options;
  const store = storeOf(context);
  store.checkWritable();
  const lock = await lockReplacements(roots, store, { ...options, signal });
  const mayRedraw =
    variables.TERM !== "dumb" && configOf(context).get("config").install_status !== false;
  reporter.emit({
    kind: "install-started",
    verbose,
    mayRedraw,
    prefixOf: (node) => store.prefixOf(node),
    recordedSeconds: (tasks) => recordedSeconds(tasks, store),
  });
  const results: TaskResult[] = [];
  return {
    roots,
    options,
    signal,
    report(event) {
      if (event.kind === "finished") results.push(event.result);
      reporter.emit(event);
      observer?.report(event);
    },
    async [Symbol.asyncDispose]() {
      lock.release();
      reporter.emit({ kind: "install-ended", results, showLogOnError });
    },
  };
}

/** The configured build caches. Closing stops their downloads. */
export async function openBinaries(
  context: Context,
  { options, report, signal }: InstallRun,
): Promise<BinarySupply & AsyncDisposable> {
  const { BinaryFinder } = await import("../../buildcache/binary-finder.ts");
  const { BinarySupply } = await import("../../install/binary-supply.ts");
  const config = configOf(context);
  const closed = new AbortController();
  const either = AbortSignal.any([signal, closed.signal]);
  setMaxListeners(0, either);
  const mirrors = binaryMirrors(config, "fetch");
  const finder = new BinaryFinder(mirrors, {
    ...cacheSettings(context, either),
    providers: await filterProviders(context, mirrors),
    verifySigned: options.unsigned ? undefined : verifierOf(context),
  });
  const scratch = makeScratchFolder(stageRoot(config));
  const { warn } = context.reporter;
  const binaries = new BinarySupply({
    finder,
    store: storeOf(context),
    options,
    scratch: scratch.path,
    report,
    warn,
  });
  return Object.assign(binaries, {
    async [Symbol.asyncDispose]() {
      closed.abort();
      await binaries.settled();
      scratch.remove();
    },
  });
}

/** All that installing a package takes, in this process or in a job, with the hooks. */
export async function openInstaller(
  context: Context,
  { roots, options, report, signal }: InstallRun,
  wasUnpacked: (node: ConcreteSpec) => boolean | undefined,
): Promise<Installer> {
  const repositories = await reposOf(context);
  const hooks = hooksOf(context, options.writesModules);
  options.observer?.attach(hooks);
  const mirrors = options.fake ? [] : binaryMirrors(configOf(context), "push");
  for (const mirror of mirrors.filter((one) => one.autopush)) {
    hooks.register("on_install_success", async ({ spec }) => {
      if (wasUnpacked(spec)) return;
      const { autopush } = await import("./autopush.ts");
      await autopush(context, mirror, spec, signal);
    });
  }
  return {
    ...(await buildServicesOf(context, options)),
    roots,
    options,
    hooks,
    report,
    warn: context.reporter.warn,
    recipeDirectory: (node) => repositories.recipeDirectory(node.name, node.namespace),
  };
}

/** Under `make -j`, as with the Makefile of `env depfile`, the jobs are make's unless -j is given. */
function jobsFor(
  context: Context,
  { jobs }: InstallOptions,
  { settings }: Installer,
): Omit<LocalLimits, "packages"> {
  const outer = jobs === undefined ? outerJobserver(context.variables.MAKEFLAGS) : undefined;
  if (!outer) return { jobs: jobs ?? configuredJobs(context) };
  // A sandbox cannot be shown a pipe without a name, which leaves the one job that make has granted.
  if (settings.sandbox && !outer.isNamed) return { jobs: 1 };
  return { jobs: outer.jobs ?? configuredJobs(context), jobserverPath: outer.path };
}

export async function openExecutor(
  context: Context,
  { roots, options }: InstallRun,
  installer: Installer,
  binaries: BinarySupply | undefined,
): Promise<Executor & AsyncDisposable> {
  await binaries?.locate(roots);
  const configured = configOf(context).get("config").concurrent_packages;
  const limits = {
    ...jobsFor(context, options, installer),
    packages: (options.concurrentPackages ?? configured) || Infinity,
  };
  const openLocal = (): Executor => new LocalExecutor({ ...installer, binaries }, limits);
  const executor = options.slurm
    ? await (
        await import("./slurm/open-executor.ts")
      ).openSlurmExecutor(context, options, { installer, binaries, openLocal })
    : openLocal();
  return Object.assign(executor, { [Symbol.asyncDispose]: async () => executor.close() });
}

export async function schedule(
  context: Context,
  { roots, options, report, signal }: InstallRun,
  executor: Executor,
  binaries: BinarySupply | undefined,
): Promise<TaskResult[]> {
  const results = await scheduleInstall(roots, storeOf(context), executor, {
    ...options,
    signal,
    fromCache: binaries?.fromCache,
    report(event) {
      report(event);
      if (event.kind === "planned") binaries?.prefetch(event.tasks);
    },
  });
  const { length } = results.filter(({ status }) => status === "queued");
  if (length > 0)
    context.reporter.status(
      `Left ${countOf(length, "job")} to Slurm. To watch, run the same command without --detach.`,
    );
  return results;
}
