/*
 * A claim is a small file that names a prefix before tspack creates, replaces or removes it. It is
 * the proof that what a killed process left there is tspack's to delete. Each method needs the
 * prefix's exclusive lock.
 */
import {
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { basename, dirname, join, resolve, relative } from "node:path";
import { removeUnfinishedWrites, syncFolder, temporarySibling } from "../system/atomic-file.ts";
import { hasErrorCode, type Warn } from "../system/errors.ts";
import { makeFolder } from "../system/make-folder.ts";
import { pausePoint } from "../system/pause-point.ts";
import { endOrphansOf, ownTag } from "../system/process-family.ts";
import { databaseDirectory } from "./database.ts";
import { isInside, overlaps, removeEmptyParents, removeTree, syncFiles } from "./prefix-files.ts";
import { writeStoreFile } from "./store-file.ts";

/** A fixed name beside a prefix, so that a later run finds what a killed one left. */
const sibling = (prefix: string, ending: string): string =>
  join(dirname(prefix), `.${basename(prefix).slice(-200)}.${ending}`);
/** While this exists, it is the real installation and the prefix is unfinished. */
export const setAside = (prefix: string): string => sibling(prefix, "replaced");
/** Renaming comes before deleting, so that nothing half-deleted looks like an installation. */
const discarded = (prefix: string): string => sibling(prefix, "discarded");

export const isPresent = (path: string): boolean =>
  lstatSync(path, { throwIfNoEntry: false }) !== undefined;

interface Claim {
  readonly prefix: string;
  /** The run that made it, by which the processes of its build are found. */
  readonly tag?: string;
  /** The installation time that the record will have once a replacement is committed. */
  readonly commitTime?: number;
}

/** What the database says, for `settle`. */
export interface Recorded {
  /** Whether any record owns this prefix. */
  readonly owns: (prefix: string) => boolean;
  /** That of the claimed node's record. */
  readonly installationTime: number | undefined;
  /** The prefix of its replacement, if the claimed node is deprecated. */
  readonly linkTarget: string | undefined;
}

export class PrefixClaims {
  readonly #directory: string;

  constructor(
    private readonly root: string,
    private readonly warn: Warn,
  ) {
    this.#directory = join(databaseDirectory(root), "tspack", "claims");
  }

  /** The nodes that are being installed or removed, or were when a process died. */
  hashes(): string[] {
    if (!existsSync(this.#directory)) return [];
    return readdirSync(this.#directory).filter((name) => !name.startsWith("."));
  }

  prefixOf(hash: string): string | undefined {
    return this.#read(hash)?.prefix;
  }

  /** Another node that has claimed the same place, as a projection without the hash allows. */
  rivalOf(hash: string, prefix: string): string | undefined {
    if (prefix.includes(hash)) return undefined;
    return this.hashes().find((other) => {
      const claimed = other !== hash && this.prefixOf(other);
      return claimed && overlaps(claimed, prefix);
    });
  }

  /** Whether an installation has been set aside for a replacement that is not recorded yet. */
  isReplacing(hash: string): boolean {
    const prefix = this.prefixOf(hash);
    return prefix !== undefined && isPresent(setAside(prefix));
  }

  add(hash: string, prefix: string, durable = true): void {
    this.#write(hash, { prefix }, durable);
    pausePoint("prefix:claimed");
  }

  /** Like `add` for each prefix by its hash, with one wait for the disk. */
  async addAll(prefixes: ReadonlyMap<string, string>): Promise<void> {
    if (prefixes.size === 0) return;
    for (const [hash, prefix] of prefixes) this.#write(hash, { prefix }, false);
    await syncFiles(Array.from(prefixes.keys(), (hash) => join(this.#directory, hash)));
    syncFolder(this.#directory);
    pausePoint("prefix:claimed");
  }

  /** The first step of `settle` for claimed prefixes that no record owns, with one wait for the disk. */
  moveAllAway(prefixes: readonly string[]): void {
    const moving = prefixes.filter((prefix) => isPresent(prefix) && !isPresent(discarded(prefix)));
    try {
      for (const prefix of moving) renameSync(prefix, discarded(prefix));
    } finally {
      for (const folder of new Set(moving.map((prefix) => dirname(prefix)))) syncFolder(folder);
    }
    if (moving.length > 0) pausePoint("prefix:discarded");
  }

  /** Makes the claimed prefix, empty. An installation there is set aside, and all else is removed. */
  begin(prefix: string, isInstalled: boolean): void {
    if (isInstalled) {
      // One that was deleted by hand comes back empty if the build fails, and so stays missing.
      if (!isPresent(prefix)) makeFolder(prefix);
      renameSync(prefix, setAside(prefix));
      syncFolder(dirname(prefix));
      pausePoint("prefix:set-aside");
    } else {
      this.#discard(prefix, prefix);
    }
    makeFolder(prefix);
    pausePoint("prefix:created");
  }

  /** A replaced package has a record before and after. Its time will tell `settle` which this is. */
  expectCommit(hash: string, time: number): void {
    const prefix = this.prefixOf(hash);
    if (prefix && isPresent(setAside(prefix)))
      this.#write(hash, { prefix, commitTime: time }, true);
  }

  /** After the record is written: the new prefix stays, and the one that it replaces goes. */
  finish(hash: string): void {
    const prefix = this.prefixOf(hash);
    if (prefix) this.#discard(setAside(prefix), prefix);
    this.drop(hash);
  }

  /** Makes the disk agree with the database. */
  settle(hash: string, recorded: Recorded): void {
    const claim = this.#read(hash);
    // They would go on writing into whatever takes the unfinished prefix's place.
    if (claim?.tag && claim.tag !== ownTag()) endOrphansOf(claim.tag);
    if (claim) this.#settlePrefix(hash, claim, recorded);
    // It lists the folder, which holds a whole batch of this process's own claims.
    if (claim?.tag !== ownTag()) removeUnfinishedWrites(join(this.#directory, hash));
    this.drop(hash);
  }

  drop(hash: string): void {
    rmSync(join(this.#directory, hash), { force: true });
  }

  #settlePrefix(hash: string, { prefix, commitTime }: Claim, recorded: Recorded): void {
    if (!recorded.owns(prefix)) {
      // What is there may be the rival's build. The last claim to go takes the folder with it.
      if (this.rivalOf(hash, prefix)) return;
      this.#discard(setAside(prefix), prefix);
      this.#discard(prefix, prefix);
      removeEmptyParents(prefix, this.root);
    } else if (commitTime !== undefined && commitTime === recorded.installationTime) {
      this.#discard(setAside(prefix), prefix);
    } else {
      if (isPresent(setAside(prefix))) {
        // Deleting comes last, since it is slow and can fail.
        this.#moveAway(prefix, prefix);
        renameSync(setAside(prefix), prefix);
        syncFolder(dirname(prefix));
        pausePoint("prefix:restored");
      }
      if (recorded.linkTarget) this.#link(prefix, recorded.linkTarget);
      this.#deleteDiscarded(prefix);
    }
  }

  #link(prefix: string, target: string): void {
    const status = lstatSync(prefix, { throwIfNoEntry: false });
    if (status?.isSymbolicLink() && readlinkSync(prefix) === target) return;
    this.#moveAway(prefix, prefix);
    pausePoint("deprecate:set-aside");
    makeFolder(dirname(prefix));
    symlinkSync(target, prefix);
    syncFolder(dirname(prefix));
    pausePoint("deprecate:linked");
  }

  #write(hash: string, { prefix, commitTime }: Claim, durable: boolean): void {
    const fields = [relative(this.root, prefix), ownTag(), commitTime ?? ""];
    writeStoreFile(join(this.#directory, hash), fields.join("\0"), { durable });
  }

  #read(hash: string): Claim | undefined {
    try {
      const [path, tag, time] = readFileSync(join(this.#directory, hash), "utf8").split("\0");
      const prefix = resolve(this.root, path);
      const commitTime = time ? Number(time) : undefined;
      return isInside(prefix, this.root) ? { prefix, tag, commitTime } : undefined;
    } catch (error) {
      if (hasErrorCode(error, "ENOENT")) return undefined;
      throw error;
    }
  }

  #discard(path: string, prefix: string): void {
    this.#moveAway(path, prefix);
    this.#deleteDiscarded(prefix);
  }

  #moveAway(path: string, prefix: string): void {
    this.#deleteDiscarded(prefix);
    if (!isPresent(path)) return;
    renameSync(path, discarded(prefix));
    syncFolder(dirname(prefix));
    pausePoint("prefix:discarded");
  }

  /** What another user's build made under their umask may not be ours to delete, but can make way. */
  #deleteDiscarded(prefix: string): void {
    try {
      removeTree(discarded(prefix));
    } catch (error) {
      if (!hasErrorCode(error, "EACCES", "EPERM")) throw error;
      const left = temporarySibling(prefix);
      renameSync(discarded(prefix), left);
      this.warn(`${left} is no longer used, but only the owner of its files can delete it.`);
    }
  }
}
