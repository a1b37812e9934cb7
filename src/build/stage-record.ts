/* How far the sources in a stage have come, so that a later command goes on from there. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { StagedArchives } from "../recipe/behaviour.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import type { Stage } from "./stage.ts";

export interface StageRecord {
  readonly hash: string;
  /** "changing" is what an interrupted or failed step leaves, and is never built from. */
  readonly state: "changing" | "unpacked" | "patched";
  readonly archives: StagedArchives;
}

/** Spack's mark on a user's folder whose patches are applied. */
const PATCHED_MARK = ".spack_patched";

const recordPath = ({ directory }: Stage): string => join(directory, ".tspack-stage.json");

export function readStageRecord(stage: Stage): StageRecord | undefined {
  try {
    return JSON.parse(readFileSync(recordPath(stage), "utf8")) as StageRecord;
  } catch {
    return undefined;
  }
}

export function writeStageRecord(stage: Stage, record: StageRecord): void {
  writeFileAtomic(recordPath(stage), JSON.stringify(record), { durable: false });
}

export function isPatched(stage: Stage): boolean {
  if (stage.inPlace) return existsSync(join(stage.sourceDirectory, PATCHED_MARK));
  return readStageRecord(stage)?.state === "patched" && existsSync(stage.sourceDirectory);
}

/** A user's own folder is marked only once patch files have changed it. */
export function markFolderPatched({ sourceDirectory }: Stage): void {
  writeFileSync(join(sourceDirectory, PATCHED_MARK), "");
}

/** To be called when the recipe's own edits have followed the patch files. */
export function markPatched(stage: Stage): void {
  const record = readStageRecord(stage);
  if (record) writeStageRecord(stage, { ...record, state: "patched" });
}
