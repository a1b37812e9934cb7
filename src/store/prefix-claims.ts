/*
 * A claim is a small file that names a prefix before tspack creates, replaces or removes it. It is
 * the proof that what a killed process left there is tspack's to delete. Each method needs the
 * prefix's exclusive lock.
 */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
} from "node:fs";
import { basename, dirname, join, resolve, relative } from "node:path";
import { syncPath, writeFileAtomic } from "../system/atomic-file.ts";
import { hasErrorCode } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import { databaseDirectory } from "./database.ts";
import { isInside, removeEmptyParents, removeTree } from "./prefix-files.ts";

const sibling = (prefix: string, ending: string): string =>
  join(dirname(prefix), `.${basename(prefix).slice(-200)}.${ending}`);
/** While this exists, it is the real installation and the prefix is unfinished. */
const setAside = (prefix: string): string => sibling(prefix, "replaced");
/** Renaming comes before deleting, so that nothing half-deleted looks like an installation. */
const discarded = (prefix: string): string => sibling(prefix, "discarded");

export const isPresent = (path: string): boolean =>
  lstatSync(path, { throwIfNoEntry: false }) !== undefined;

export class PrefixClaims {
  readonly #directory: string;

  constructor(private readonly root: string) {
    this.#directory = join(databaseDirectory(root), "tspack", "claims");
  }

  /** The nodes that are being installed or removed, or were when a process died. */
  hashes(): string[] {
    if (!existsSync(this.#directory)) return [];
    return readdirSync(this.#directory).filter((name) => !name.startsWith("."));
  }

  prefixOf(hash: string): string | undefined {
    try {
      const prefix = resolve(this.root, readFileSync(join(this.#directory, hash), "utf8"));
      return isInside(prefix, this.root) ? prefix : undefined;
    } catch (error) {
      if (hasErrorCode(error, "ENOENT")) return undefined;
      throw error;
    }
  }

  /** Whether an installation has been set aside for a replacement that is not recorded yet. */
  isReplacing(hash: string): boolean {
    const prefix = this.prefixOf(hash);
    return prefix !== undefined && isPresent(setAside(prefix));
  }

  add(hash: string, prefix: string, durable = true): void {
    writeFileAtomic(join(this.#directory, hash), relative(this.root, prefix), { durable });
    pausePoint("prefix:claimed");
  }

  /** Makes an empty prefix. An installation there is set aside, and anything else is removed. */
  begin(hash: string, prefix: string, isInstalled: boolean): void {
    // Should a power cut lose the claim, a hash in the path still shows whose the folder is.
    this.add(hash, prefix, isInstalled || !prefix.includes(hash));
    if (isInstalled && isPresent(prefix)) {
      renameSync(prefix, setAside(prefix));
      syncPath(dirname(prefix));
      pausePoint("prefix:set-aside");
    } else {
      this.#discard(prefix, prefix);
    }
    try {
      mkdirSync(prefix, { recursive: true });
    } catch (error) {
      // An uninstall can remove an empty parent between two steps of the call above.
      if (!hasErrorCode(error, "ENOENT")) throw error;
      mkdirSync(prefix, { recursive: true });
    }
    pausePoint("prefix:created");
  }

  /** After the record is written: the new prefix stays, and the one that it replaces goes. */
  finish(hash: string): void {
    const prefix = this.prefixOf(hash);
    if (prefix) this.#discard(setAside(prefix), prefix);
    this.drop(hash);
  }

  /** Makes the disk agree with the database. `isRecorded` tells whether a record owns a prefix. */
  settle(hash: string, isRecorded: (prefix: string) => boolean): void {
    const prefix = this.prefixOf(hash);
    if (prefix && !isRecorded(prefix)) {
      this.#discard(setAside(prefix), prefix);
      this.#discard(prefix, prefix);
      removeEmptyParents(prefix, this.root);
    } else if (prefix && isPresent(setAside(prefix))) {
      this.#discard(prefix, prefix);
      renameSync(setAside(prefix), prefix);
      syncPath(dirname(prefix));
    } else if (prefix) {
      removeTree(discarded(prefix));
    }
    this.drop(hash);
  }

  drop(hash: string): void {
    rmSync(join(this.#directory, hash), { force: true });
  }

  #discard(path: string, prefix: string): void {
    removeTree(discarded(prefix));
    if (!isPresent(path)) return;
    renameSync(path, discarded(prefix));
    syncPath(dirname(prefix));
    pausePoint("prefix:discarded");
    removeTree(discarded(prefix));
  }
}
