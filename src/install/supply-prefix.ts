import type { BuildServices } from "../build/build-environment.ts";
import { buildFromSource } from "../build/build-from-source.ts";
import type { BuildLog } from "../build/build-log.ts";
import { compilerProgram } from "../build/compiler-variables.ts";
import { fakeInstall } from "../build/fake-install.ts";
import { installWrapper, WRAPPER_PACKAGE } from "../build/install-wrapper.ts";
import { cleanVariables } from "../build/clean-variables.ts";
import type { PhaseTime } from "../build/provenance.ts";
import type { Stage } from "../build/stage.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { recordRunHooks } from "../store/record-run-hooks.ts";
import { messageOf, type Warn } from "../system/errors.ts";
import type { Jobserver } from "../system/jobserver.ts";
import type { Report } from "./executor.ts";
import type { HookEvent, HookName, Hooks } from "./hooks.ts";
import type { InstallTask } from "./install-plan.ts";
import type { SourceSupply } from "./source-supply.ts";
import { watchMentions } from "./watch-mentions.ts";

/** Whether a package may, must or must not come from a build cache. */
export type CacheUse = "auto" | "only" | "never";
export type CacheUses = Readonly<Record<"package" | "dependencies", CacheUse>>;

export interface SupplyOptions {
  /** Both "auto" unless given. */
  readonly caches?: CacheUses;
  /** Make empty stand-ins instead of building. */
  readonly fake?: boolean;
  /** Whose build-time tests to run. */
  readonly tests?: "root" | "all";
  /** The last phase that the roots run. */
  readonly until?: string;
  /** The first phase that the roots do not run. */
  readonly before?: string;
  /** Leave the roots' sources unpatched. */
  readonly skipPatch?: boolean;
  /** Copy each package's sources into its prefix. */
  readonly installSources?: boolean;
  /** Install spliced packages even if their binaries show that it is unsafe. */
  readonly forceSplices?: boolean;
}

export interface InstallServices extends BuildServices {
  readonly roots: readonly ConcreteSpec[];
  readonly options: SupplyOptions;
  /** Absent when no source is fetched ahead of its build. */
  readonly sources?: Pick<SourceSupply, "take">;
  readonly hooks: Hooks;
  readonly report: Report;
  readonly warn: Warn;
}

export interface SupplyJob {
  readonly task: InstallTask;
  /** It exists and is empty. */
  readonly prefix: string;
  readonly stage: Stage;
  readonly log: BuildLog;
  readonly jobserver: Jobserver;
  readonly signal: AbortSignal;
  readonly onStaged: () => void;
  readonly runHook: (name: HookName, details?: Pick<HookEvent, "phase" | "error">) => Promise<void>;
}

async function supplyWrapper(
  prefix: string,
  { roots, store, settings }: InstallServices,
): Promise<void> {
  const variables = cleanVariables(settings.variables, { dirty: false });
  const compilers = traverseNodes(roots)
    .flatMap((node) => node.compilerFor("c") ?? [])
    .flatMap(
      (compiler) => compilerProgram(compiler, "c", (node) => store.prefixOf(node), variables) ?? [],
    );
  await installWrapper(prefix, [...new Set(compilers)], variables);
}

async function supplyFromSource(
  job: SupplyJob,
  services: InstallServices,
): Promise<PhaseTime[] | undefined> {
  const { task, log, signal, runHook } = job;
  const { node, isRoot } = task;
  const { options, report, store, warn } = services;
  const times: PhaseTime[] = [];

  async function step<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    signal.throwIfAborted();
    report({ kind: "activity", task, activity: name });
    const started = performance.now();
    const result = await work();
    times.push({ name, seconds: (performance.now() - started) / 1000 });
    return result;
  }

  async function phase(name: string, work: () => Promise<void>): Promise<void> {
    log.note(`${node.name}: Executing phase: '${name}'`);
    try {
      await step(name, work);
    } catch (error) {
      if (!signal.aborted)
        await runHook("on_phase_error", { phase: name, error: messageOf(error) });
      throw error;
    }
    await runHook("on_phase_success", { phase: name });
  }

  const mentions = watchMentions({ ...job, node, warn }, services);
  const completed = await buildFromSource(
    {
      ...job,
      node,
      step,
      phase,
      warn,
      sourceCopies: mentions?.copies,
      runTests: options.tests === "all" || (options.tests === "root" && isRoot),
      until: isRoot ? options.until : undefined,
      before: isRoot ? options.before : undefined,
      skipPatch: isRoot && options.skipPatch,
      installSources: options.installSources ?? false,
      takeFetched: (download, directory) =>
        services.sources?.take(task, download, directory, log.note),
      onFetchProgress: (receivedBytes, totalBytes) =>
        report({ kind: "download", task, receivedBytes, totalBytes }),
    },
    services,
  );
  if (!completed) return undefined;
  await mentions?.record();
  await recordRunHooks(node, {
    store,
    warn,
    hookInputs: () => services.repositories.hookInputs,
    openSession: async (roots, options = { variables: services.settings.variables }) =>
      services.openSession({ roots, prefixOf: (each) => store.prefixOf(each), ...options }),
  });
  return times;
}

/**
 * Makes the contents of a prefix that no build cache supplies. Returns how long each phase took,
 * or nothing if the build stopped at the phase asked for.
 */
export async function supplyPrefix(
  job: SupplyJob,
  services: InstallServices,
): Promise<PhaseTime[] | undefined> {
  const { node } = job.task;
  // Never faked, as later real builds would reuse it.
  if (node.name === WRAPPER_PACKAGE) await supplyWrapper(job.prefix, services);
  else if (services.options.fake) fakeInstall(node.name, job.prefix);
  else return supplyFromSource(job, services);
  return [];
}
