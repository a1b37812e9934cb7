import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { TaskResult } from "../../install/executor.ts";
import { planInstall } from "../../install/install-plan.ts";
import { markRootsExplicit } from "../../install/mark-roots.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { messageOf } from "../../system/errors.ts";
import { chooseRoots, type RootChoice } from "./choose-roots.ts";
import { catchUpModules } from "./hooks.ts";
import { installError } from "./install-error.ts";
import type { JunitChoice } from "./junit.ts";
import { usesBuildCaches, type InstallOptions } from "./options.ts";

export interface InstallRequest extends InstallOptions, RootChoice {
  /** Sees the roots before anything is installed, and may throw to stop. */
  readonly confirm?: (roots: readonly ConcreteSpec[]) => Promise<void>;
}

export interface InstallOutcome {
  readonly roots: readonly ConcreteSpec[];
  /** One for each package that was not installed yet. */
  readonly results: readonly TaskResult[];
}

/** A whole install, from a request to prefixes, modules and views. Throws if a package failed. */
export async function install(context: Context, request: InstallRequest): Promise<InstallOutcome> {
  const { roots, environment, options, usesCaches, plan } = await context.computing(() =>
    planRequest(context, request),
  );

  let results: readonly TaskResult[] = [];
  let failure: unknown;
  if (plan.tasks.length > 0) {
    // With nothing to do, none of this is loaded.
    const steps = await import("./steps.ts");
    const { refuseChangedRecipes } = await import("./changed-recipes.ts");
    await context.interruptible(async (signal) => {
      await using run = await steps.startRun(context, roots, options, signal);
      await using binaries = usesCaches ? await steps.openBinaries(context, run) : undefined;
      const installer = await steps.openInstaller(context, run, (node) => binaries?.supplied(node));
      await using executor = await steps.openExecutor(context, run, installer, binaries);
      await refuseChangedRecipes(context, roots, { ...options, fromCache: binaries?.fromCache });
      results = await steps.schedule(context, run, executor, binaries);
      failure = signal.aborted ? signal.reason : installError(results);
    });
  }

  if (options.junit) await reportAsJunit(context, options.junit, roots, results);
  if (environment) {
    const { updateViews } = await import("../environment/views.ts");
    // After a failure, what did get installed is of use, but the failed build is the news.
    await context
      .computing(() => updateViews(context))
      .catch((error: unknown) => {
        if (!failure) throw error;
        context.reporter.warn(messageOf(error));
      });
  }
  if (failure) throw failure;
  if (environment) {
    const { recordInstalledState } = await import("../environment/history.ts");
    await recordInstalledState(context, environment);
  }
  return { roots, results };
}

/** All that an install with nothing to build does, but for its views. */
async function planRequest(context: Context, request: InstallRequest) {
  const store = storeOf(context);
  await store.recover();

  const { roots, environment } = await chooseRoots(context, request);
  const options = { ...request, explicit: environment?.explicitHashes ?? request.explicit };
  await request.confirm?.(roots);
  options.observer?.requested(roots);
  // Before the plan, or gc could remove a root between being found and being marked.
  await markRootsExplicit(roots, store, options);

  // Until the caches have been asked, no build tool counts as missing.
  const usesCaches = usesBuildCaches(context, options);
  const plan = planInstall(roots, store, { ...options, fromCache: () => usesCaches });
  reportAlreadyInstalled(context, roots, plan, options);
  // Before the builds, since the modules that those write load these.
  if (request.writesModules !== false) await catchUpModules(context, roots);
  return { roots, environment, options, usesCaches, plan };
}

function reportAlreadyInstalled(
  context: Context,
  roots: readonly ConcreteSpec[],
  { tasks, installed }: ReturnType<typeof planInstall>,
  { only }: InstallOptions,
): void {
  const { reporter } = context;
  if (only === "dependencies") {
    if (tasks.length === 0) reporter.note("All dependencies are already installed.");
    return;
  }
  const present = new Set(installed.map(({ hash }) => hash));
  for (const node of roots.filter(({ hash }) => present.delete(hash)))
    reporter.emit({ kind: "already-installed", node, prefix: storeOf(context).prefixOf(node) });
}

async function reportAsJunit(
  context: Context,
  choice: JunitChoice,
  roots: readonly ConcreteSpec[],
  results: readonly TaskResult[],
): Promise<void> {
  const { installSuites } = await import("../../install/install-report.ts");
  const { writeJunitReport } = await import("./junit.ts");
  await writeJunitReport(context, choice, installSuites(roots, results, storeOf(context)));
}
