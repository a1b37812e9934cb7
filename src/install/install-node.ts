/* The life of one installation, from an empty prefix to its record. The caller holds its lock. */
import type { Stats } from "node:fs";
import { BuildLog, FAILURE_NOTE } from "../build/build-log.ts";
import { inspectPrefix, openPrefix, sealPrefix } from "../build/finish-prefix.ts";
import { walkTree } from "../build/install-manifest.ts";
import { ensureSbang, fixLongShebangs } from "../build/long-shebangs.ts";
import { writeProvenance } from "../build/provenance.ts";
import { lockStage, resetStage, stageOf, type Stage } from "../build/stage.ts";
import type { Unpacked } from "../buildcache/unpack.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { renewDeprecationNotes } from "../store/deprecation-notes.ts";
import { removeStage } from "../store/stage-mark.ts";
import type { PrefixClaim } from "../store/store.ts";
import { existsSync, lstatSync, realpathSync } from "../system/any-name-fs.ts";
import { messageOf } from "../system/errors.ts";
import type { Jobserver } from "../system/jobserver.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { BinarySupply } from "./binary-supply.ts";
import { hasBinaryHook, runBinaryHook } from "./binary-hook.ts";
import { blameFullDisk } from "./blame-full-disk.ts";
import { InputRecorder } from "./build-inputs.ts";
import type { TaskResult } from "./executor.ts";
import type { InstallTask } from "./install-plan.ts";
import {
  supplyPrefix,
  type InstallServices,
  type SupplyJob,
  type SupplyOptions,
} from "./supply-prefix.ts";

export interface NodeOptions extends SupplyOptions {
  readonly keepStage?: boolean;
  /** Go on in the stage as it was left, instead of unpacking the sources afresh. */
  readonly dontRestage?: boolean;
  /** Leave the prefix of a failed build in place, unrecorded. */
  readonly keepPrefix?: boolean;
}

export interface Installer extends InstallServices {
  readonly options: NodeOptions;
  /** Absent when no build cache is in use. */
  readonly binaries?: Pick<BinarySupply, "unpack">;
  readonly recipeDirectory: (node: ConcreteSpec) => string | undefined;
}

async function buildPrefix(job: SupplyJob, installer: Installer): Promise<boolean> {
  const { task, prefix, stage } = job;
  const { node } = task;
  const phases = await supplyPrefix(job, installer);
  if (!phases) return false;
  job.log.note(`Built ${node.name}@${node.version}`);
  await writeProvenance(node, prefix, {
    stage,
    phases,
    redact: installer.settings.redact,
    recipeDirectory: installer.recipeDirectory(node),
  });
  return true;
}

class DependencyFailed extends Error {}

interface Job extends SupplyJob {
  /** Resolves once the dependencies are installed, and throws if one is not. */
  readonly awaitDependencies: () => Promise<void>;
}

async function installBinary(job: Job, installer: Installer, unpacked: Unpacked): Promise<void> {
  const { task, prefix } = job;
  const { placementOf } = await import("../buildcache/build-info.ts");
  const { relocatePrefix } = await import("../buildcache/relocate/relocate-prefix.ts");
  installer.report({ kind: "activity", task, activity: "relocating" });
  await relocatePrefix(prefix, unpacked, placementOf(task.node, installer.store));
  await job.awaitDependencies();
  await runBinaryHook(job, installer);
}

/** An archive's scripts are known, unless the recipe has run code since. */
function possibleScripts(
  { task, prefix }: Job,
  installer: Installer,
  unpacked: Unpacked | undefined,
): Iterable<[string, Stats]> {
  const realPrefix = realpathSync(prefix);
  const isDirect = (name: string): boolean =>
    existsSync(`${prefix}/${name}`) &&
    realpathSync(`${prefix}/${name}`) === `${realPrefix}/${name}`;
  // A name that passes through a link could lead out of the prefix.
  if (!unpacked || hasBinaryHook(task.node, installer) || ![...unpacked.scripts].every(isDirect))
    return walkTree(prefix);
  return Array.from(unpacked.scripts, (name) => [
    `${prefix}/${name}`,
    lstatSync(`${prefix}/${name}`),
  ]);
}

/** Returns false if the build stopped early, as asked, and so left nothing to record. */
async function fillPrefix(job: Job, installer: Installer, inputs: InputRecorder): Promise<boolean> {
  const { task, prefix, runHook } = job;
  await openPrefix(task.node, prefix, installer);
  const sbang = ensureSbang(installer.store.unpaddedRoot);
  await runHook("pre_install");
  const unpacked = task.binary ? await installer.binaries?.unpack(job) : undefined;
  if (task.node.buildSpec)
    await (await import("./rewire.ts")).rewirePrefix(job, installer, unpacked);
  // A binary brings the record of its own build along.
  else if (unpacked) await installBinary(job, installer, unpacked);
  else if (!(await buildPrefix(job, installer))) return false;
  if (!task.binary) inputs.record(prefix);
  pausePoint("install:built");
  fixLongShebangs(possibleScripts(job, installer, unpacked), sbang, installer.warn);
  await inspectPrefix(task.node, prefix, installer);
  if (task.overwrite) renewDeprecationNotes(installer.store, task.node, prefix);
  await runHook("post_install");
  await sealPrefix(task.node, prefix, installer, unpacked?.digests);
  pausePoint("install:finished");
  return true;
}

async function buildAndCommit(
  job: Omit<Job, "prefix" | "log" | "onStaged">,
  installer: Installer,
): Promise<"installed" | "stopped"> {
  const { task, stage, signal } = job;
  const { store, options, report } = installer;
  resetStage(stage, task.node, options.dontRestage);
  const log = new BuildLog(stage.logPath, (output) => report({ kind: "output", task, output }));
  const inputs = new InputRecorder(task.node, stage, store);
  let claim: PrefixClaim | undefined;
  let isSkipped = false;
  try {
    claim = store.claimPrefix(task.node);
    const filling = { ...job, log, prefix: claim.path, onStaged: inputs.onStaged };
    if (!(await fillPrefix(filling, installer, inputs))) return "stopped";
    signal.throwIfAborted();
    await store.commit(task.node, { explicit: task.explicit });
    claim = undefined;
    return "installed";
  } catch (error) {
    isSkipped = error instanceof DependencyFailed;
    log.note(signal.aborted ? "Cancelled" : FAILURE_NOTE + messageOf(error));
    throw claim && !signal.aborted ? blameFullDisk(error, [stage.directory, claim.path]) : error;
  } finally {
    log.close();
    claim?.abandon({ keep: options.keepPrefix && !isSkipped });
    inputs.noteAttempt();
  }
}

function clearStage(stage: Stage, { options, warn }: Installer): void {
  if (options.keepStage || stage.inPlace) return;
  try {
    removeStage(stage.directory);
  } catch (error) {
    warn(`Cannot remove the stage ${stage.directory}: ${messageOf(error)}`);
  }
}

export interface Turn {
  readonly jobserver: Jobserver;
  readonly signal: AbortSignal;
  /** For a binary that starts before its dependencies are installed: whether they all are, in the end. */
  readonly ready?: Promise<boolean>;
}

export async function installNode(
  task: InstallTask,
  installer: Installer,
  { jobserver, signal, ready }: Turn,
): Promise<TaskResult> {
  const { node, explicit } = task;
  const { store, settings, hooks, warn } = installer;
  const stage = node.external ? undefined : stageOf(node, settings);
  const logPath = task.binary ? undefined : stage?.logPath;
  const event = { spec: node, prefix: store.prefixOf(node), explicit, logPath };
  const runHook: SupplyJob["runHook"] = (name, details) =>
    hooks.run({ ...event, name, ...details }, signal);
  const onWait = (): void =>
    warn(`Waiting for another process that is building in ${stage?.directory}`);
  const stageLock = stage && (await lockStage(stage, settings, { signal, onWait }));
  let started = performance.now();
  const seconds = (): number => (performance.now() - started) / 1000;
  const awaitDependencies = async (): Promise<void> => {
    const since = performance.now();
    if ((await ready) === false) throw new DependencyFailed("A dependency was not installed.");
    started += performance.now() - since;
  };
  try {
    await runHook("on_install_start");
    if (!stage) {
      await store.commit(node, { explicit });
    } else if (
      (await buildAndCommit(
        { task, stage, jobserver, signal, runHook, awaitDependencies },
        installer,
      )) === "stopped"
    ) {
      return { task, status: "stopped", seconds: seconds(), logPath };
    }
    pausePoint("install:recorded");
    // The package is recorded, so nothing that happens from here on can fail or cancel it.
    await hooks.run({ ...event, name: "on_install_success" });
    if (stage) clearStage(stage, installer);
    return { task, status: "installed", seconds: seconds() };
  } catch (error) {
    // The outcome is the same as if it had waited for its dependencies from the start.
    const isCancelled = signal.aborted;
    const status = (await ready) === false ? "skipped" : isCancelled ? "cancelled" : "failed";
    if (status !== "failed") await hooks.run({ ...event, name: "on_install_cancel" });
    else await hooks.run({ ...event, name: "on_install_failure", error: messageOf(error) });
    if (stage && task.binary) clearStage(stage, installer);
    if (status === "skipped") return { task, status, seconds: 0 };
    return { task, status, seconds: seconds(), error, logPath };
  } finally {
    stageLock?.release();
  }
}
