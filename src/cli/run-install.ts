import { binaryMirrors } from "../config/mirrors.ts";
import type { BinarySupply } from "../install/binary-supply.ts";
import type { TaskResult } from "../install/executor.ts";
import type { Hooks } from "../install/hooks.ts";
import type { Installer } from "../install/install-node.ts";
import { installSuites } from "../install/install-report.ts";
import { LocalExecutor } from "../install/local-executor.ts";
import { scheduleInstall } from "../install/schedule.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Context } from "./context.ts";
import { installError, showFailures } from "./install-failures.ts";
import { InstallProgress } from "./install-progress.ts";
import { untilInterrupted } from "./interruption.ts";
import { configOf } from "./parts/config.ts";
import { hooksOf } from "./parts/hooks.ts";
import { usesBuildCaches, type InstallOptions } from "./parts/install.ts";
import { reposOf } from "./parts/repos.ts";
import { storeOf } from "./parts/store.ts";
import { configuredJobs, workshopOf } from "./parts/workshop.ts";

function registerAutopush(
  context: Context,
  hooks: Hooks,
  binaries: BinarySupply | undefined,
  signal: AbortSignal,
): void {
  for (const mirror of binaryMirrors(configOf(context), "push").filter((one) => one.autopush)) {
    hooks.register("on_install_success", async ({ spec }) => {
      if (binaries?.supplied(spec)) return;
      const { autopush } = await import("./buildcache/autopush.ts");
      await autopush(context, mirror, spec, signal);
    });
  }
}

async function execute(
  context: Context,
  roots: readonly ConcreteSpec[],
  options: InstallOptions,
  signal: AbortSignal,
): Promise<TaskResult[]> {
  const { terminal, variables } = context;
  const { warn } = terminal;
  const config = configOf(context);
  const repositories = await reposOf(context);
  const workshop = await workshopOf(context, options);
  const hooks = hooksOf(context);
  const limits = {
    jobs: options.jobs ?? configuredJobs(context),
    packages: (options.concurrentPackages ?? config.get("config").concurrent_packages) || Infinity,
  };
  const progress = new InstallProgress(terminal, {
    verbose: options.verbose || context.options.verbose,
    canRedraw: variables.TERM !== "dumb" && config.get("config").install_status !== false,
    prefixOf: (node) => workshop.store.prefixOf(node),
  });
  const { report } = progress;
  const installer: Installer = {
    ...workshop,
    roots,
    options,
    hooks,
    report,
    warn,
    recipeDirectory: (node) => repositories.recipeDirectory(node.name, node.namespace),
  };
  async function schedule(binaries?: BinarySupply): Promise<TaskResult[]> {
    if (!options.fake) registerAutopush(context, hooks, binaries, signal);
    await binaries?.locate(roots);
    const executor = new LocalExecutor({ ...installer, binaries }, limits);
    try {
      return await scheduleInstall(roots, workshop.store, executor, {
        ...options,
        signal,
        fromCache: binaries?.fromCache,
        report(event) {
          report(event);
          if (event.kind === "planned") binaries?.prefetch(event.tasks);
        },
      });
    } finally {
      executor.close();
    }
  }
  try {
    if (!usesBuildCaches(context, options)) return await schedule();
    const { withBinaries } = await import("./buildcache/with-binaries.ts");
    return await withBinaries(context, options, { report, signal }, schedule);
  } finally {
    progress.close();
  }
}

/** Carries out an install that has something to do, and says how it went. */
export function runInstall(
  context: Context,
  roots: readonly ConcreteSpec[],
  options: InstallOptions,
): Promise<void> {
  return untilInterrupted(async (signal) => {
    const results = await execute(context, roots, options, signal);
    showFailures(context, results, options.showLogOnError ?? false);
    await options.writeReport?.(installSuites(roots, results, storeOf(context)));
    signal.throwIfAborted();
    const error = installError(results);
    if (error) throw error;
  });
}
