/* What tspack put into one generation of a view, and the clearing of just that. */
import { dirname, join } from "node:path";
import {
  existsSync,
  listFolder,
  lstatSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  unlinkSync,
  writeFileSync,
  type FolderEntry,
} from "../system/any-name-fs.ts";
import { hasErrorCode, type Warn } from "../system/errors.ts";
import { decodeName, encodeName } from "../system/file-names.ts";
import { namesOf } from "../system/names-of.ts";
import { pausePoint } from "../system/pause-point.ts";
import { haveSameContents } from "./plan.ts";
import { RECORD_NAME } from "./record.ts";
import { linkStampOf, stampOf } from "./stamp.ts";

export const LIST_ENDING = ".made";
const STAMPS_ENDING = ".stamps";
/** Python writes these beside the links that it imports. */
const BYTECODE = /(^|\/)__pycache__(\/[^/]+\.pyc)?$/;

/** A path in a view, after a letter for what is there: d for a folder, l for a link, f for a file. */
export type MadeEntry = `${"d" | "l" | "f"}${string}`;

/** By path: each file and link as it was made, and for a copy what it was made from. */
type Stamps = ReadonlyMap<string, readonly [made: string, origin?: string]>;

const LETTERS = { folder: "d", link: "l", file: "f", special: "f" } as const;

export function entriesIn(directory: string, folder = ""): MadeEntry[] {
  return listFolder(join(directory, folder)).flatMap(({ name, kind }) => {
    const path = join(folder, name);
    return [
      `${LETTERS[kind]}${path}` as const,
      ...(kind === "folder" ? entriesIn(directory, path) : []),
    ];
  });
}

export function writeList(generation: string, entries: readonly MadeEntry[]): void {
  writeFileSync(generation + LIST_ENDING, encodeName(entries.join("\0")));
}

/** `originOf` is the same text whenever a path would get the same contents. */
export function writeStamps(
  generation: string,
  entries: readonly MadeEntry[],
  originOf: (path: string) => string | undefined,
): void {
  const stamps = entries
    .filter((entry) => !entry.startsWith("d"))
    .map((entry) => {
      const path = entry.slice(1);
      if (entry.startsWith("l")) return [path, [linkStampOf(`${generation}/${path}`)]];
      const origin = originOf(path);
      return [path, [stampOf(`${generation}/${path}`), ...(origin ? [origin] : [])]];
    });
  writeFileSync(generation + STAMPS_ENDING, JSON.stringify(stamps));
}

/** Nothing if the run that made the view was killed before or while it wrote them. */
function readStamps(generation: string): Stamps | undefined {
  try {
    return new Map(JSON.parse(readFileSync(generation + STAMPS_ENDING, "utf8")) as Stamps);
  } catch (error) {
    if (hasErrorCode(error, "ENOENT") || error instanceof SyntaxError) return undefined;
    throw error;
  }
}

export function removeIfEmpty(directory: string): boolean {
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

/** Without stamps, a file is the user's if it is newer than the last thing that tspack wrote. */
function editCheck(
  generation: string,
  stamps: Stamps | undefined,
): (path: string, isLink: boolean) => boolean {
  if (stamps)
    return (path, isLink) =>
      (isLink ? linkStampOf : stampOf)(`${generation}/${path}`) !== stamps.get(path)?.[0];
  const timeOf = (path: string): number =>
    lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  const finished = Math.max(
    ...[`${generation}/${RECORD_NAME}`, generation + LIST_ENDING].map(timeOf),
  );
  return (path) => timeOf(`${generation}/${path}`) > finished;
}

/**
 * Deletes what tspack made and nobody has changed. A user's file moves to the `successor` if its
 * place is free, and an edited copy if the package's own file is still the same. The rest stays.
 */
export function retire(generation: string, successor: string | undefined, warn: Warn): void {
  const made = new Set(decodeName(readFileSync(generation + LIST_ENDING)).split("\0"));
  const stamps = readStamps(generation);
  const isEdited = editCheck(generation, stamps);
  let nextStamps: Stamps | undefined;
  const kept: string[] = [];

  function settleEdited(path: string): void {
    const [old, next] = [`${generation}/${path}`, `${successor}/${path}`];
    const [, origin] = stamps?.get(path) ?? [];
    const [fresh, nextOrigin] =
      (successor && (nextStamps ??= readStamps(successor))?.get(path)) || [];
    if (successor && haveSameContents(old, next)) unlinkSync(old);
    else if (origin && origin === nextOrigin && stampOf(next) === fresh) renameSync(old, next);
    else kept.push(path);
  }

  function settle(path: string, kind: FolderEntry["kind"]): void {
    const whole = `${generation}/${path}`;
    const isListed = made.has(LETTERS[kind] + path);
    if (isListed || BYTECODE.test(path)) {
      if (kind === "folder") clear(path);
      else if (
        isListed &&
        path !== RECORD_NAME &&
        !BYTECODE.test(path) &&
        isEdited(path, kind === "link")
      )
        settleEdited(path);
      else unlinkSync(whole);
    } else if (successor && isFree(successor, path)) {
      mkdirSync(dirname(`${successor}/${path}`), { recursive: true });
      renameSync(whole, `${successor}/${path}`);
    } else if (kind === "folder") clear(path);
    else kept.push(path);
  }

  function clear(folder: string): void {
    for (const { name, kind } of listFolder(join(generation, folder)))
      settle(folder ? `${folder}/${name}` : name, kind);
    removeIfEmpty(join(generation, folder));
  }

  if (existsSync(generation)) clear("");
  if (kept.length > 0)
    warn(
      `You added or changed ${namesOf(kept)} in the old view. Your files remain in ${generation}`,
    );
  pausePoint("view:retired");
  rmSync(generation + STAMPS_ENDING, { force: true });
  unlinkSync(generation + LIST_ENDING);
}
