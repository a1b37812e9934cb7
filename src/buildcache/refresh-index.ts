import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Mirror } from "../config/mirrors.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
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

const digestOf = (contents: string | Buffer): string =>
  createHash("sha1").update(contents).digest("hex");

const folderOf = (
  { url, view, endpoint_url: endpoint }: Mirror,
  { directory }: IndexSettings,
): string => join(directory, digestOf(JSON.stringify([withoutCredentials(url), view, endpoint])));

function readState(
  folder: string,
  { warn }: IndexSettings,
): (State & { copy: IndexCopy; ageSeconds: number }) | undefined {
  try {
    const path = join(folder, STATE_FILE);
    const state = JSON.parse(readFileSync(path, "utf8")) as State;
    const ageSeconds = Math.abs(Date.now() - statSync(path).mtimeMs) / 1000;
    return { ...state, copy: IndexCopy.ofFile(join(folder, state.file), warn), ageSeconds };
  } catch {
    return undefined;
  }
}

function save(folder: string, { validator, file }: State, bytes?: Buffer): void {
  try {
    if (bytes) writeFileAtomic(join(folder, file), bytes);
    writeFileAtomic(join(folder, STATE_FILE), JSON.stringify({ validator, file }), {
      durable: false,
    });
    for (const name of bytes ? readdirSync(folder) : []) {
      if (name.endsWith(".specs") && name !== file) rmSync(join(folder, name), { force: true });
    }
  } catch {
    // Without a copy, the next command fetches the index again.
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
