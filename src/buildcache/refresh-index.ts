import { createHash } from "node:crypto";
import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Mirror } from "../config/mirrors.ts";
import { readJsonCache, writeCache, writeJsonCache } from "../system/cache-file.ts";
import { withoutCredentials } from "../system/download.ts";
import { messageOf } from "../system/errors.ts";
import type { CacheSettings } from "./binary-cache.ts";
import { readIndexDocument } from "./documents.ts";
import { encodeIndexCopy, IndexCopy } from "./index-copy.ts";
import { openCache } from "./open-cache.ts";

export interface IndexSettings extends CacheSettings {
  /** Where the copies are kept. */
  readonly directory: string;
  /** How long the copy of a remote index is used without asking. */
  readonly freshSeconds: number;
}

/** It names its copy by content, so that two processes cannot pair one's with the other's validator. */
interface State {
  readonly validator: string;
  readonly file: string;
}

const STATE_FILE = "state.json";
/** Raise it with any change to `encodeIndexCopy`. */
const FORMAT = "1";

const digestOf = (contents: string | Buffer): string =>
  createHash("sha1").update(contents).digest("hex");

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
  const state = readJsonCache<State>(path, FORMAT);
  try {
    const ageSeconds = Math.abs(Date.now() - statSync(path).mtimeMs) / 1000;
    return (
      state && { ...state, copy: IndexCopy.ofFile(join(folder, state.file), warn), ageSeconds }
    );
  } catch {
    return undefined;
  }
}

function save(folder: string, { validator, file }: State, bytes?: Buffer): void {
  if (bytes && !writeCache(join(folder, file), bytes)) return;
  writeJsonCache(join(folder, STATE_FILE), FORMAT, { validator, file });
  for (const name of bytes ? readdirSync(folder) : []) {
    if (name.endsWith(".specs") && name !== file) rmSync(join(folder, name), { force: true });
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
      return undefined;
    }
    const { validator, contents } = fetched;
    if (!contents) {
      if (known && (freshSeconds > 0 || validator !== known.validator))
        save(folder, { ...known, validator });
      return known?.copy;
    }
    const bytes = encodeIndexCopy(readIndexDocument(contents));
    save(folder, { validator, file: `${digestOf(bytes)}.specs` }, bytes);
    return IndexCopy.ofBytes(bytes, warn);
  } catch (error) {
    const outcome = known ? "its last copy is used" : "its binaries are not considered";
    warn(
      `Cannot read the index of ${withoutCredentials(mirror.name)}, so ${outcome}. ${messageOf(error)}`,
    );
    return known?.copy;
  }
}
