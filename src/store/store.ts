import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasErrorCode, messageOf, TspackError } from "../system/errors.ts";
import { NO_LOCK, type Lock, type LockMode, type WaitOptions } from "../system/lock.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { Entries } from "./database.ts";
import { isPresent, PrefixClaims } from "./prefix-claims.ts";
import { syncPrefix } from "./prefix-files.ts";
import { isDebrisOf, isOthers, occupantOf, pathBelow, prefixInTheWay } from "./prefix-ownership.ts";
import { RecordEditor } from "./record-edits.ts";
import { StoreLocks, type LockSettings } from "./store-locks.ts";
import { StoreReader, type StoreLayout } from "./store-reader.ts";

export interface StoreSettings extends StoreLayout {
  readonly locks?: LockSettings;
}

/** An empty prefix to install into. `Store.commit` ends the claim, or else `abandon` does. */
export interface PrefixClaim {
  readonly path: string;
  /** Removes the prefix and puts back what it replaced. `keep` spares one that replaced nothing. */
  abandon(options?: { readonly keep?: boolean }): void;
}

const LONGEST_PAUSE_MILLISECONDS = 40;

/**
 * An install tree that other processes, Spack among them, may be using. A package is installed when
 * its record says so, and at no other moment. See docs/store.md.
 */
export class Store extends StoreReader {
  readonly #locks: StoreLocks;
  readonly #claims: PrefixClaims;

  constructor(settings: StoreSettings) {
    super(settings);
    this.#locks = new StoreLocks(this.root, settings.locks ?? { enabled: true });
    this.#claims = new PrefixClaims(this.root, this.warn);
  }

  /** Fails, before any work is done, if the database is damaged or of another version. */
  checkWritable(): void {
    this.database.checkWritable();
  }

  /** Shared to use a prefix, exclusive to change it. The records are fresh when it returns. */
  async lockPrefix(node: ConcreteSpec, mode: LockMode, options: WaitOptions = {}): Promise<Lock> {
    if (this.#isUpstream(node.hash)) return NO_LOCK;
    for (;;) {
      const lock = await this.#takeOver(await this.#locks.prefix(node, mode, options), node, mode);
      if (lock) return lock;
      // Others that waited are in the same position, and must not keep blocking each other in step.
      await new Promise((done) => setTimeout(done, Math.random() * LONGEST_PAUSE_MILLISECONDS));
    }
  }

  /** Like `lockPrefix`, but gives nothing instead of waiting. */
  async tryLockPrefix(node: ConcreteSpec, mode: LockMode): Promise<Lock | undefined> {
    if (this.#isUpstream(node.hash)) return NO_LOCK;
    const lock = await this.#locks.tryPrefix(node.hash, mode);
    return lock && this.#takeOver(lock, node, mode);
  }

  /** Orders the runs that replace packages: exclusive for what one replaces, shared for the rest. */
  async lockTurn(node: ConcreteSpec, mode: LockMode, signal: AbortSignal): Promise<Lock> {
    return this.#isUpstream(node.hash) ? NO_LOCK : this.#locks.turn(node, mode, signal);
  }

  /** Clears what killed processes left, and puts back installations that they were replacing. */
  async recover(): Promise<void> {
    for (const hash of this.#claims.hashes()) {
      await this.#settleIfAbandoned(hash).catch((error: unknown) =>
        this.warn(`Cannot clear what an interrupted command left: ${messageOf(error)}`),
      );
    }
  }

  /** The part of `recover` that a reader needs for every record to be true. It never waits. */
  async restoreReplaced(): Promise<void> {
    // Without locks, a dead process cannot be told from one at work.
    if (!this.#locks.enabled) return;
    try {
      for (const hash of this.#claims.hashes()) {
        if (this.#claims.isReplacing(hash)) await this.#settleIfAbandoned(hash);
      }
    } catch {
      // A user who may not write leaves it to one who may.
    }
  }

  /** Throws if `node` is installed where this user may not change it. `action` is for the message. */
  requireChangeable(node: ConcreteSpec, action: string): void {
    const record = this.recordOf(node.hash);
    if (!record?.installed) return;
    if (record.upstream) {
      const message = `Cannot ${action} ${node.name}, which is in an upstream store.`;
      throw new TspackError("UPSTREAM", message, { hint: `Do so in ${record.upstream} itself.` });
    }
    if (node.external || !isOthers(record.path)) return;
    const message = `Cannot ${action} ${node.name}: ${record.path} is another user's, and you may not write it.`;
    throw new TspackError("NOT_PERMITTED", message, {
      hint: "Its owner can. With packages:all:permissions:write set to group, the group can change later installs.",
    });
  }

  /** Readies the prefix of `node`, replacing it if it is installed. Needs the exclusive lock. */
  claimPrefix(node: ConcreteSpec): PrefixClaim {
    this.requireChangeable(node, "replace");
    this.#settle(node.hash);
    const replaces = (this.recordOf(node.hash)?.status ?? "missing") !== "missing";
    const path = pathBelow(this.root, this.prefixOf(node));
    if (path === undefined) throw prefixInTheWay(node, this.prefixOf(node), "is outside the store");
    if (!replaces) this.#requireVacant(node, path);
    // Should a power cut lose the claim, a hash in the path still shows whose the folder is.
    this.#claims.add(node.hash, path, replaces || !path.includes(node.hash));
    try {
      // Of two nodes that claim one place at once, at least one sees the other now.
      if (!replaces) this.#requireUncontested(node, path);
      this.#claims.begin(path, replaces);
    } catch (error) {
      this.#settle(node.hash);
      throw error;
    }
    return {
      path,
      abandon: ({ keep = false } = {}) =>
        keep && !replaces ? this.#claims.drop(node.hash) : this.#settle(node.hash),
    };
  }

  /** Syncs the finished prefix, then records it. What was explicit stays so. */
  async commit(node: ConcreteSpec, { explicit }: { readonly explicit: boolean }): Promise<void> {
    if (this.#isUpstream(node.hash)) return;
    if (!node.external) await syncPrefix(this.prefixOf(node), this.root);
    pausePoint("commit:synced");
    const time = Date.now() / 1000;
    this.#claims.expectCommit(node.hash, time);
    await this.editRecords((editor) => editor.add(node, explicit, time));
    pausePoint("commit:recorded");
    this.#claims.finish(node.hash);
  }

  async markExplicit(node: ConcreteSpec, explicit = true): Promise<void> {
    const record = this.recordOf(node.hash);
    if (!record || record.upstream || record.explicit === explicit) return;
    await this.editRecords((editor) => editor.set(node.hash, { explicit }));
  }

  /**
   * Drops the records in one write, then the prefixes. Needs their exclusive locks. `choose` runs
   * under the database's lock and gives those that still may go, so no dependent can be recorded
   * between it and the removal.
   */
  async remove(
    nodes: readonly ConcreteSpec[],
    choose: (nodes: readonly ConcreteSpec[]) => readonly ConcreteSpec[] = (all) => all,
  ): Promise<readonly ConcreteSpec[]> {
    const paths = new Map<string, string>();
    for (const node of nodes) {
      this.requireChangeable(node, "uninstall");
      this.#settle(node.hash);
      const path = this.#removablePath(node);
      if (path) paths.set(node.hash, path);
    }
    let chosen: readonly ConcreteSpec[] | undefined;
    try {
      await this.database.reserve.drawOn(async () => {
        await this.#claims.addAll(paths);
        await this.editRecords((editor) => {
          for (const { hash } of (chosen = choose(nodes))) editor.remove(hash);
        });
      });
      pausePoint("remove:unrecorded");
      // A path without the hash may be another node's too, which `settle` finds out.
      const isOwn = ([hash, path]: [string, string]): boolean =>
        path.includes(hash) && !occupantOf(this.database, path, hash);
      this.#claims.moveAllAway([...paths].filter(isOwn).map(([, path]) => path));
      return chosen ?? [];
    } catch (error) {
      if (nodes.length === 1 || !hasErrorCode(error, "ENOSPC", "EDQUOT")) throw error;
    } finally {
      for (const { hash } of nodes) this.#settle(hash);
    }
    // The reserve has room for few claims, but each removal makes room for more.
    const half = nodes.length >> 1;
    const first = await this.remove(nodes.slice(0, half), choose);
    return [...first, ...(await this.remove(nodes.slice(half), choose))];
  }

  /**
   * Records that `node` gives way to `replacement`, then puts a link in place of its `prefix`. Until
   * that stands, dependents use the old files. Needs the exclusive lock. `check` runs under the
   * database's lock, and may throw to refuse.
   */
  async deprecate(
    node: ConcreteSpec,
    prefix: string,
    replacement: ConcreteSpec,
    check: () => void,
  ): Promise<void> {
    this.#settle(node.hash);
    this.#claims.add(node.hash, prefix);
    try {
      await this.editRecords((editor) => {
        check();
        // From this write on, `uninstall` and `gc` count the link as needing the replacement.
        editor.deprecate(node.hash, replacement.hash);
      });
      pausePoint("deprecate:recorded");
    } finally {
      this.#settle(node.hash);
    }
  }

  /** Changes the newest records under the database's lock, and writes them. */
  editRecords(change: (editor: RecordEditor) => void): Promise<void> {
    const editOptions = {
      path: this.database.path,
      prefixOf: (node: ConcreteSpec) => this.prefixOf(node),
      isUpstream: (hash: string) => this.#isUpstream(hash),
    };
    return this.database.update(
      () => this.#locks.database(),
      (entries) => change(new RecordEditor(entries, editOptions, this.database.mentions)),
    );
  }

  /** Replaces all records by those that `build` gives under the database's lock. */
  replaceRecords(build: () => Entries): Promise<void> {
    return this.database.replace(() => this.#locks.database(), build);
  }

  /**
   * Whoever held the lock before may have installed or removed the package, or died while replacing
   * it. Putting that right takes the exclusive lock, so a shared one is given up to be taken again.
   */
  async #takeOver(lock: Lock, { hash }: ConcreteSpec, mode: LockMode): Promise<Lock | undefined> {
    try {
      this.refresh();
      if (!this.#locks.enabled || !this.#claims.isReplacing(hash)) return lock;
      if (mode === "exclusive") {
        this.#settle(hash);
        return lock;
      }
    } catch (error) {
      lock.release();
      throw error;
    }
    lock.release();
    await this.#settleIfAbandoned(hash);
    return undefined;
  }

  #isUpstream(hash: string): boolean {
    const record = this.upstreams.length > 0 ? this.recordOf(hash) : undefined;
    return Boolean(record?.upstream && record.installed);
  }

  /** Where the files are that go with the record of `node`, if they are this store's. */
  #removablePath(node: ConcreteSpec): string | undefined {
    const record = this.recordOf(node.hash);
    if (!record || node.external || record.status === "missing") return undefined;
    const path = pathBelow(this.root, record.path);
    if (!path)
      this.warn(`${record.path} is outside the store, so its files are left where they are.`);
    return path;
  }

  async #settleIfAbandoned(hash: string): Promise<void> {
    // A claim whose lock is taken belongs to a process that is alive.
    const lock = await this.#locks.tryPrefix(hash, "exclusive");
    try {
      if (lock) this.#settle(hash);
    } finally {
      lock?.release();
    }
  }

  #settle(hash: string): void {
    // Nothing is deleted on the word of a database that could not be read in full.
    this.database.checkWritable();
    this.#claims.settle(hash, {
      owns: (prefix) => occupantOf(this.database, prefix, hash) !== undefined,
      installationTime: this.database.entries.get(hash)?.state.installation_time,
      linkTarget: this.replacementOf(hash)?.path,
    });
  }

  #requireVacant(node: ConcreteSpec, path: string): void {
    this.#requireUncontested(node, path);
    if (isPresent(path) && !isDebrisOf(node, path, this.root)) {
      throw prefixInTheWay(node, path, "holds files that tspack did not put there");
    }
  }

  #requireUncontested(node: ConcreteSpec, path: string): void {
    const rival = this.#claims.rivalOf(node.hash, path);
    if (rival) throw prefixInTheWay(node, path, `is being filled with /${rival.slice(0, 7)}`);
    // Read second, as a claim goes only after its record is written.
    this.database.refresh();
    const occupant = occupantOf(this.database, path, node.hash);
    if (occupant) throw prefixInTheWay(node, path, `is taken by ${occupant}`);
  }
}
