/*
 * A view's root is a link to one generation, a folder in `._NAME` beside it, so that one rename
 * replaces it. Each generation has a list of what tspack put there, and only that is ever deleted.
 */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
  unlinkSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { TspackError, type Warn } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import { withViewLock, type ViewAccess } from "./lock.ts";
import { RECORD_NAME } from "./record.ts";
import {
  LIST_ENDING,
  removeIfEmpty,
  retire,
  writeList,
  writeStamps,
  type MadeEntry,
} from "./retire.ts";

const containerOf = (root: string): string => join(dirname(root), `._${basename(root)}`);

const lockOf = (root: string): string => join(containerOf(root), "lock");

/** The names of the views whose roots lie in `folder`. */
export const viewsIn = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name.startsWith("._"))
    .map(({ name }) => name.slice("._".length));

/** The folder that the root leads to, if it is a link as tspack and older Spacks make them. */
function generationAt(root: string): string | undefined {
  if (!lstatSync(root, { throwIfNoEntry: false })?.isSymbolicLink()) return undefined;
  const target = resolve(dirname(root), readlinkSync(root));
  return basename(dirname(target)) === basename(containerOf(root)) ? target : undefined;
}

/** Throws unless a view can be put at `root` without loss. */
export function requireReplaceable(root: string): void {
  const status = lstatSync(root, { throwIfNoEntry: false });
  if (!status || generationAt(root)) return;
  if (
    status.isDirectory() &&
    (existsSync(join(root, RECORD_NAME)) || readdirSync(root).length === 0)
  )
    return;
  const kind = status.isSymbolicLink()
    ? `a link to ${readlinkSync(root)}`
    : status.isDirectory()
      ? "a folder with files in it"
      : "a file";
  throw new TspackError(
    "VIEW_ROOT_IN_USE",
    `Cannot put a view at ${root}: it is ${kind}, which tspack did not make.`,
    {
      hint: "Move it away, or give the view another root.",
    },
  );
}

/** Those that the root does not lead to. */
function oldGenerations(root: string): string[] {
  const container = containerOf(root);
  const current = basename(generationAt(root) ?? "");
  return (existsSync(container) ? readdirSync(container) : [])
    .filter((name) => name.endsWith(LIST_ENDING) && name !== current + LIST_ENDING)
    .map((name) => join(container, name.slice(0, -LIST_ENDING.length)));
}

/** Whether an interrupted run has left something to clear. */
export const hasOldGenerations = (root: string): boolean =>
  oldGenerations(root).length > 0 || existsSync(lockOf(root));

function retireOld(root: string, warn: Warn): void {
  for (const generation of oldGenerations(root)) {
    rmSync(`${generation}.link`, { force: true });
    retire(generation, generationAt(root), warn);
  }
}

async function changeView(
  root: string,
  access: ViewAccess,
  work: () => void | Promise<void>,
): Promise<void> {
  await withViewLock(lockOf(root), access, work).finally(() => removeIfEmpty(containerOf(root)));
}

export function clearOldGenerations(root: string, access: ViewAccess): Promise<void> {
  return changeView(root, access, () => retireOld(root, access.warn));
}

export interface NewGeneration {
  readonly planned: readonly MadeEntry[];
  /** Writes it. If it makes other entries than those planned, it returns them all. */
  readonly fill: (directory: string) => Promise<readonly MadeEntry[] | undefined>;
  /** The same text whenever the file at `path` would get the same contents. */
  readonly originOf: (path: string) => string | undefined;
}

async function switchTo(
  root: string,
  { planned, fill, originOf }: NewGeneration,
  warn: Warn,
): Promise<void> {
  requireReplaceable(root);
  const container = containerOf(root);
  const name = Date.now().toString(36) + Math.random().toString(36).slice(2, 8);
  const generation = join(container, name);
  mkdirSync(container, { recursive: true });
  // First, so that whatever an interruption leaves is on a list.
  writeList(generation, planned);
  pausePoint("view:planned");
  mkdirSync(generation);
  try {
    const made = await fill(generation);
    if (made) writeList(generation, made);
    writeStamps(generation, made ?? planned, originOf);
  } catch (error) {
    // What a recipe's hook wrote is on no list yet, and would pass for the user's.
    rmSync(generation, { recursive: true, force: true });
    throw error;
  }
  symlinkSync(join(basename(container), name), `${generation}.link`);
  pausePoint("view:before-switch");
  if (lstatSync(root, { throwIfNoEntry: false })?.isDirectory() && !removeIfEmpty(root)) {
    renameSync(root, `${generation}-earlier`);
    warn(`The view at ${root} was not made by tspack, so it was moved to ${generation}-earlier`);
  }
  renameSync(`${generation}.link`, root);
  pausePoint("view:switched");
}

/** Writes a new generation, and then makes that the view. */
export function replaceView(root: string, next: NewGeneration, access: ViewAccess): Promise<void> {
  return changeView(root, access, () =>
    switchTo(root, next, access.warn).finally(() => retireOld(root, access.warn)),
  );
}

export async function removeView(root: string, access: ViewAccess): Promise<void> {
  if (!existsSync(containerOf(root))) return;
  await changeView(root, access, () => {
    if (generationAt(root)) unlinkSync(root);
    retireOld(root, access.warn);
  });
}
