import { createHash } from "node:crypto";
import { closeSync, mkdirSync, openSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Mirror } from "../config/mirrors.ts";
import { temporarySibling } from "../system/atomic-file.ts";
import { readJsonCache, writeJsonCache } from "../system/cache-file.ts";
import { messageOf } from "../system/errors.ts";
import { withoutCredentials } from "../system/public-url.ts";
import type { CacheSettings } from "./binary-cache.ts";
import { COPY_FORMAT, writeIndexCopy } from "./index-copy-format.ts";
import { IndexCopy } from "./index-copy.ts";
import { openCache } from "./open-cache.ts";

export interface IndexSettings extends CacheSettings {
  /** Where the copies are kept. */
  readonly directory: string;
  /** How long the copy of a remote index is used without asking. */
  readonly freshSeconds: number;
}

/** It names its copy by the validator, so that two processes cannot mix theirs up. */
interface State {
  readonly validator: string;
  readonly file: string;
}

const STATE_FILE = "state.json";
/** A copy that has not grown for so long has lost its writer. */
const ABANDONED_MILLISECONDS = 3600_000;

const digestOf = (contents: string): string => createHash("sha1").update(contents).digest("hex");

/** Two logins may see different indexes at one address. */
const keyOf = ({ url, view, endpoint_url, profile, access_pair }: Mirror): string =>
  digestOf(JSON.stringify([url, view, endpoint_url, profile, access_pair]));

const folderOf = (mirror: Mirror, { directory }: IndexSettings): string =>
  join(directory, keyOf(mirror));

function readState(
  folder: string,
  { warn }: IndexSettings,
): (State & { copy: IndexCopy; ageSeconds: number }) | undefined {
  const path = join(folder, STATE_FILE);
  const state = readJsonCache<State>(path, COPY_FORMAT);
  try {
    const ageSeconds = Math.abs(Date.now() - statSync(path).mtimeMs) / 1000;
    return (
      state && {
        ...state,
        copy: new IndexCopy(openSync(join(folder, state.file), "r"), warn),
        ageSeconds,
      }
    );
  } catch {
    return undefined;
  }
}

function saveState(folder: string, { validator, file }: State): void {
  writeJsonCache(join(folder, STATE_FILE), COPY_FORMAT, { validator, file });
}

/** Where `folder` cannot be written, the file has no name and serves this run only. */
function createCopyFile(folder: string): { descriptor: number; path?: string } {
  try {
    mkdirSync(folder, { recursive: true });
    const path = temporarySibling(join(folder, "index"));
    return { descriptor: openSync(path, "wx+"), path };
  } catch {
    const path = temporarySibling(join(tmpdir(), "tspack-index"));
    const descriptor = openSync(path, "wx+", 0o600);
    rmSync(path);
    return { descriptor };
  }
}

function removeOtherCopies(folder: string, kept: string): void {
  for (const path of readdirSync(folder).map((name) => join(folder, name))) {
    const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    const isAbandoned = path.endsWith(".tmp") && age > ABANDONED_MILLISECONDS;
    if (isAbandoned || (path.endsWith(".specs") && basename(path) !== kept))
      rmSync(path, { force: true });
  }
}

/** Returns a descriptor of the new copy. */
async function saveCopy(
  folder: string,
  validator: string,
  text: AsyncIterable<Buffer>,
): Promise<number> {
  const { descriptor, path } = createCopyFile(folder);
  try {
    await writeIndexCopy(text, descriptor);
    if (!path) return descriptor;
    const file = `${digestOf(COPY_FORMAT + validator)}.specs`;
    renameSync(path, join(folder, file));
    saveState(folder, { validator, file });
    removeOtherCopies(folder, file);
    return descriptor;
  } catch (error) {
    closeSync(descriptor);
    if (path) rmSync(path, { force: true });
    throw error;
  }
}

/** The copy as it was last fetched, without asking the mirror. */
export const lastIndexCopy = (mirror: Mirror, settings: IndexSettings): IndexCopy | undefined =>
  readState(folderOf(mirror, settings), settings)?.copy;

/** Brings the copy of a mirror's index up to date. If the mirror fails, it warns and keeps the old. */
export async function refreshIndexCopy(
  mirror: Mirror,
  settings: IndexSettings,
): Promise<IndexCopy | undefined> {
  const { warn, freshSeconds } = settings;
  const folder = folderOf(mirror, settings);
  const known = readState(folder, settings);
  if (known && known.ageSeconds < freshSeconds && !mirror.url.startsWith("/")) return known.copy;
  try {
    const fetched = await (await openCache(mirror, settings)).fetchIndex(known?.validator);
    if (!fetched) {
      if (known) rmSync(folder, { recursive: true, force: true });
      known?.copy.close();
      return undefined;
    }
    const { validator, contents } = fetched;
    if (!contents) {
      if (known && (freshSeconds > 0 || validator !== known.validator))
        saveState(folder, { ...known, validator });
      return known?.copy;
    }
    const copy = new IndexCopy(await saveCopy(folder, validator, contents), warn);
    known?.copy.close();
    return copy;
  } catch (error) {
    const outcome = known ? "its last copy is used" : "its binaries are not considered";
    warn(
      `Cannot read the index of ${withoutCredentials(mirror.name)}, so ${outcome}. ${messageOf(error)}`,
    );
    return known?.copy;
  }
}
