/*
 * A view's root is a link to one generation, a folder in `._NAME` beside it, so that one rename
 * replaces it. Each generation has a list of what tspack put there, and only that is ever deleted.
 */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
  type Dirent,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { hasErrorCode, TspackError, type Warn } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import { RECORD_NAME } from "./record.ts";

const LIST_ENDING = ".made";
/** Python writes these beside the links that it imports. */
const BYTECODE_FOLDER = "__pycache__";

/** A path in a view, after a letter for what is there: d for a folder, l for a link, f for a file. */
export type MadeEntry = `${"d" | "l" | "f"}${string}`;

const letterOf = (entry: Dirent): "d" | "l" | "f" =>
  entry.isDirectory() ? "d" : entry.isSymbolicLink() ? "l" : "f";

export function entriesIn(directory: string, folder = ""): MadeEntry[] {
  return readdirSync(join(directory, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return [
      `${letterOf(entry)}${path}` as const,
      ...(entry.isDirectory() ? entriesIn(directory, path) : []),
    ];
  });
}

const containerOf = (root: string): string => join(dirname(root), `._${basename(root)}`);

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

function removeIfEmpty(directory: string): boolean {
  try {
    rmdirSync(directory);
    return true;
  } catch (error) {
    if (hasErrorCode(error, "ENOTEMPTY", "EEXIST", "ENOENT")) return !existsSync(directory);
    throw error;
  }
}

/** Whether `path` is free in `view`, with no link on the way that would lead into a prefix. */
function isFree(view: string, path: string): boolean {
  let place = view;
  for (const name of path.split("/")) {
    const status = lstatSync((place = `${place}/${name}`), { throwIfNoEntry: false });
    if (!status) return true;
    if (!status.isDirectory()) return false;
  }
  return false;
}

/** Deletes what tspack made. What others put there moves to the `successor`, or else stays. */
function retire(generation: string, successor: string | undefined, warn: Warn): void {
  const made = new Set(readFileSync(generation + LIST_ENDING, "utf8").split("\0"));
  function clear(folder: string): void {
    for (const entry of readdirSync(join(generation, folder), { withFileTypes: true })) {
      const path = folder ? `${folder}/${entry.name}` : entry.name;
      const whole = `${generation}/${path}`;
      const letter = letterOf(entry);
      if (made.has(letter + path)) {
        if (letter !== "d") unlinkSync(whole);
        else clear(path);
      } else if (entry.name === BYTECODE_FOLDER) {
        rmSync(whole, { recursive: true });
      } else if (successor && isFree(successor, path)) {
        mkdirSync(dirname(`${successor}/${path}`), { recursive: true });
        renameSync(whole, `${successor}/${path}`);
      }
    }
    removeIfEmpty(join(generation, folder));
  }
  if (existsSync(generation)) clear("");
  if (existsSync(generation))
    warn(`The old view held files that tspack did not put there. They remain in ${generation}`);
  pausePoint("view:retired");
  unlinkSync(generation + LIST_ENDING);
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
export const hasOldGenerations = (root: string): boolean => oldGenerations(root).length > 0;

/** The caller holds a lock. */
export function clearOldGenerations(root: string, warn: Warn): void {
  for (const generation of oldGenerations(root)) {
    rmSync(`${generation}.link`, { force: true });
    retire(generation, generationAt(root), warn);
  }
  removeIfEmpty(containerOf(root));
}

/**
 * Has `fill` write a new generation, and then makes that the view. If `fill` makes other entries
 * than those `planned`, it returns them all. The caller holds a lock.
 */
export async function replaceView(
  root: string,
  planned: readonly MadeEntry[],
  fill: (directory: string) => Promise<readonly MadeEntry[] | undefined>,
  warn: Warn,
): Promise<void> {
  requireReplaceable(root);
  const container = containerOf(root);
  const name = Date.now().toString(36) + Math.random().toString(36).slice(2, 8);
  const generation = join(container, name);
  mkdirSync(container, { recursive: true });
  // First, so that whatever an interruption leaves is on a list.
  writeFileSync(generation + LIST_ENDING, planned.join("\0"));
  pausePoint("view:planned");
  try {
    mkdirSync(generation);
    const made = await fill(generation).catch((error: unknown) => {
      // What a recipe's hook wrote is on no list yet, and would pass for the user's.
      rmSync(generation, { recursive: true, force: true });
      throw error;
    });
    if (made) writeFileAtomic(generation + LIST_ENDING, made.join("\0"), { durable: false });
    symlinkSync(join(basename(container), name), `${generation}.link`);
    pausePoint("view:before-switch");
    if (lstatSync(root, { throwIfNoEntry: false })?.isDirectory() && !removeIfEmpty(root)) {
      renameSync(root, `${generation}-earlier`);
      warn(`The view at ${root} was not made by tspack, so it was moved to ${generation}-earlier`);
    }
    renameSync(`${generation}.link`, root);
    pausePoint("view:switched");
  } finally {
    clearOldGenerations(root, warn);
  }
}

export function removeView(root: string, warn: Warn): void {
  if (generationAt(root)) unlinkSync(root);
  clearOldGenerations(root, warn);
}
