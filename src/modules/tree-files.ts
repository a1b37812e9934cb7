/* Changes to a module tree. Each is one rename or unlink, so a `module load` never sees half. */
import {
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isInside } from "../store/prefix-files.ts";
import {
  removeUnfinishedWrites,
  temporarySibling,
  writeFileAtomic,
} from "../system/atomic-file.ts";
import { hasErrorCode } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { ModuleSystem } from "./module-system.ts";

export const DEFAULT_LINK = "default";
export const ARCHITECTURE_FOLDER = /^(linux|darwin|cray|freebsd)-[^-]+-[^-]+$/;

export function kindOf(path: string): "file" | "folder" | undefined {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    return status && (status.isDirectory() ? "folder" : "file");
  } catch (error) {
    if (hasErrorCode(error, "ENOTDIR")) return undefined;
    throw error;
  }
}

/** Tells which paths lie in folders that were missing when first asked about, and so need no look. */
export function missingFolders(): (path: string) => boolean {
  const known = new Map([["/", false]]);
  const isInMissing = (path: string): boolean => {
    const folder = dirname(path);
    let isMissing = known.get(folder);
    if (isMissing === undefined)
      known.set(folder, (isMissing = isInMissing(folder) || kindOf(folder) === undefined));
    return isMissing;
  };
  return isInMissing;
}

export function readIfFile(path: string): string | undefined {
  return kindOf(path) === "file" ? readFileSync(path, "utf8") : undefined;
}

/** Tells whether the file had to change. It is not synced: a refresh can make it again. */
export function writeIfChanged(path: string, text: string, isNew = false): boolean {
  if (!isNew && readIfFile(path) === text) return false;
  writeFileAtomic(path, text, { durable: false });
  return true;
}

function defaultIn(folder: string): string | undefined {
  try {
    return resolve(folder, readlinkSync(join(folder, DEFAULT_LINK)));
  } catch {
    return undefined;
  }
}

/** Makes a module the one that is loaded when no version is named. */
export function makeDefault(path: string): void {
  if (defaultIn(dirname(path)) === path) return;
  const link = join(dirname(path), DEFAULT_LINK);
  const temporary = temporarySibling(link);
  removeUnfinishedWrites(link);
  symlinkSync(path, temporary);
  pausePoint("modules:before-default");
  renameSync(temporary, link);
}

/** Hides or shows modules of one folder, by name. Other lines of its rc file stay. */
export function setHidden(
  system: ModuleSystem,
  folder: string,
  isHidden: ReadonlyMap<string, boolean>,
): void {
  const path = join(folder, system.rcFile);
  const text = readIfFile(path);
  const before = text ? text.trimEnd().split("\n") : system.rcHeader;
  let lines = before;
  for (const [name, hide] of isHidden) {
    const command = system.hideCommand(name);
    if (hide === lines.includes(command)) continue;
    lines = hide ? [...lines, command] : lines.filter((line) => line !== command);
  }
  if (lines === before) return;
  if (lines.every((line) => system.rcHeader.includes(line))) rmSync(path, { force: true });
  else writeFileAtomic(path, `${lines.join("\n")}\n`, { durable: false });
}

function removeEmptyFolders(folder: string, root: string): void {
  try {
    for (let path = folder; isInside(path, root); path = dirname(path)) rmdirSync(path);
  } catch {
    // The first folder that holds something ends it.
  }
}

/** Removes a module with its `default` link and the line that hides it. */
export function removeModuleFile(system: ModuleSystem, root: string, path: string): void {
  const folder = dirname(path);
  if (defaultIn(folder) === path) rmSync(join(folder, DEFAULT_LINK));
  rmSync(path, { force: true });
  // Its name is some tail of its path; which one depends on the settings of the day it was written.
  const parts = path.slice(root.length + 1, path.length - system.extension.length).split("/");
  setHidden(system, folder, new Map(parts.map((_, at) => [parts.slice(at).join("/"), false])));
  removeEmptyFolders(folder, root);
}
