import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatPath } from "../spec/format.ts";
import { isStage, markStage, removeStage } from "../store/stage-mark.ts";
import { TspackError } from "../system/errors.ts";
import {
  acquireLock,
  NO_LOCK,
  tryLock,
  type Lock,
  type LockTarget,
  type WaitOptions,
} from "../system/lock.ts";
import { makeClosedFolder } from "../system/private-files.ts";
import type { BuildSettings } from "./build-settings.ts";
import { developmentPath } from "./development-path.ts";
import { readStageRecord } from "./stage-record.ts";

/** The folder in which one package is built. The names are Spack's. */
export interface Stage {
  readonly directory: string;
  /** Inside `directory`, or the user's own folder for a package with `dev_path`. */
  readonly sourceDirectory: string;
  readonly inPlace: boolean;
  readonly logPath: string;
  readonly environmentPath: string;
}

export function stageOf(
  node: ConcreteSpec,
  { stageRoot, stageName }: Pick<BuildSettings, "stageRoot" | "stageName">,
): Stage {
  const directory = join(stageRoot, formatPath(node, stageName));
  if (!directory.startsWith(join(stageRoot, "/")) || directory === join(stageRoot, "/")) {
    throw new TspackError("INVALID_CONFIG", "config:stage_name must name a folder in the stage.", {
      hint: 'The default is "spack-stage-{name}-{version}-{hash}".',
    });
  }
  const ownFolder = developmentPath(node);
  return {
    directory,
    sourceDirectory: ownFolder ?? join(directory, "spack-src"),
    inPlace: ownFolder !== undefined,
    logPath: join(directory, "spack-build-out.txt"),
    environmentPath: join(directory, "spack-build-env.txt"),
  };
}

/**
 * Empties the stage, unless told to `keep` what it holds of this node. That of a package built in
 * place is always kept, so that only changes are rebuilt.
 */
export function resetStage(stage: Stage, node: ConcreteSpec, keep = false): void {
  const { directory, inPlace } = stage;
  const record = readStageRecord(stage);
  const isEmpty = !existsSync(directory) || readdirSync(directory).length === 0;
  const isOurs =
    isEmpty ||
    isStage(directory) ||
    directory.includes(node.hash.slice(0, 7)) ||
    record?.hash === node.hash;
  if (!isOurs) {
    throw new TspackError("STAGE_IN_USE", `${directory} holds files that no build put there.`, {
      hint: "Move it, or put {hash} in config:stage_name.",
    });
  }
  if (!inPlace && !(keep && record?.hash === node.hash)) removeStage(directory);
  makeClosedFolder(directory);
  markStage(directory);
}

async function lockTargetOf(directory: string, { stageRoot }: BuildSettings): Promise<LockTarget> {
  const { createHash } = await import("node:crypto");
  const start = createHash("sha1").update(directory).digest().readUIntBE(0, 6);
  return { path: join(stageRoot, ".lock"), range: { start, length: 1 } };
}

/** A user's stores share one stage root, so the lock on the prefix does not protect the stage. */
export async function lockStage(
  { directory }: Pick<Stage, "directory">,
  settings: BuildSettings,
  waiting: WaitOptions,
): Promise<Lock> {
  mkdirSync(settings.stageRoot, { recursive: true, mode: 0o700 });
  if (!settings.locks) return NO_LOCK;
  return acquireLock(await lockTargetOf(directory, settings), "exclusive", waiting);
}

/** Gives nothing while a build is running in the stage. */
export async function tryLockStage(
  directory: string,
  settings: BuildSettings,
): Promise<Lock | undefined> {
  return settings.locks ? tryLock(await lockTargetOf(directory, settings), "exclusive") : NO_LOCK;
}
