import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import { NO_LOCK, type Lock, type LockMode, type WaitOptions } from "../system/lock.ts";
import { pausePoint } from "../system/pause-point.ts";
import { isPresent, PrefixClaims } from "./prefix-claims.ts";
import { isInside, syncPrefix } from "./prefix-files.ts";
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
    this.#claims = new PrefixClaims(this.root);
  }

  /** Shared to use a prefix, exclusive to change it. The records are fresh when it returns. */
  async lockPrefix(node: ConcreteSpec, mode: LockMode, options: WaitOptions = {}): Promise<Lock> {
    if (this.#isUpstream(node.hash)) return NO_LOCK;
    return this.#refreshUnder(await this.#locks.prefix(node, mode, options));
  }

  /** Like `lockPrefix`, but gives nothing instead of waiting. */
  async tryLockPrefix(node: ConcreteSpec, mode: LockMode): Promise<Lock | undefined> {
    if (this.#isUpstream(node.hash)) return NO_LOCK;
    const lock = await this.#locks.tryPrefix(node.hash, mode);
    return lock && this.#refreshUnder(lock);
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

  /** Readies the prefix of `node`, replacing it if it is installed. Needs the exclusive lock. */
  claimPrefix(node: ConcreteSpec): PrefixClaim {
    this.#requireLocal(node, "replace");
    this.#settle(node.hash);
    const replaces = this.isInstalled(node);
    const path = this.#ownPath(this.prefixOf(node));
    if (path === undefined) throw prefixInTheWay(node, this.prefixOf(node), "is outside the store");
    if (!replaces) this.#requireVacant(node, path);
    this.#claims.begin(node.hash, path, replaces);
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
    await this.#edit((editor) => editor.add(node, explicit));
    pausePoint("commit:recorded");
    this.#claims.finish(node.hash);
  }

  async markExplicit(node: ConcreteSpec, explicit = true): Promise<void> {
    const record = this.recordOf(node.hash);
    if (!record || record.upstream || record.explicit === explicit) return;
    await this.#edit((editor) => editor.set(node.hash, { explicit }));
  }

  /**
   * Drops the record, then the prefix. Needs the exclusive lock. `check` runs under the database's
   * lock and may throw to refuse, so no dependent can be recorded between it and the removal.
   */
  async remove(node: ConcreteSpec, check?: () => void): Promise<void> {
    this.#requireLocal(node, "uninstall");
    this.#settle(node.hash);
    const record = this.recordOf(node.hash);
    if (record && !node.external && record.status !== "missing") {
      const path = this.#ownPath(record.path);
      if (path) this.#claims.add(node.hash, path);
      else this.warn(`${record.path} is outside the store, so its files are left where they are.`);
    }
    try {
      await this.#edit((editor) => {
        check?.();
        editor.remove(node.hash);
      });
      pausePoint("remove:unrecorded");
    } finally {
      this.#settle(node.hash);
    }
  }

  /** Whoever held the lock before may have installed or removed the package. */
  #refreshUnder(lock: Lock): Lock {
    try {
      this.refresh();
      return lock;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  #edit(change: (editor: RecordEditor) => void): Promise<void> {
    const setting = {
      path: this.database.path,
      prefixOf: (node: ConcreteSpec) => this.prefixOf(node),
      isUpstream: (hash: string) => this.#isUpstream(hash),
    };
    return this.database.update(
      () => this.#locks.database(),
      (entries) => change(new RecordEditor(entries, setting)),
    );
  }

  #isUpstream(hash: string): boolean {
    const record = this.upstreams.length > 0 ? this.recordOf(hash) : undefined;
    return Boolean(record?.upstream && record.installed);
  }

  #requireLocal(node: ConcreteSpec, action: string): void {
    if (!this.#isUpstream(node.hash)) return;
    throw new TspackError(
      "UPSTREAM",
      `Cannot ${action} ${node.name}, which is in an upstream store.`,
      {
        hint: `Do so in ${this.recordOf(node.hash)?.upstream} itself.`,
      },
    );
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
    this.#claims.settle(hash, (prefix) => this.#occupant(prefix, hash) !== undefined);
  }

  /** `path` spelled from the root, through which links may lead; nothing if it lies elsewhere. */
  #ownPath(path: string): string | undefined {
    if (isInside(path, this.root) && !path.includes("/..")) return path;
    if (!existsSync(dirname(path)) || !existsSync(this.root)) return undefined;
    const real = join(realpathSync(dirname(path)), basename(path));
    const realRoot = realpathSync(this.root);
    return isInside(real, realRoot) ? join(this.root, relative(realRoot, real)) : undefined;
  }

  /** The recorded installation at, above or below `prefix`, as "name/hash". */
  #occupant(prefix: string, hash: string): string | undefined {
    const { entries } = this.database;
    // A path that holds the whole hash can be no other node's, which spares reading every record.
    for (const key of prefix.includes(hash) ? [hash] : entries.keys()) {
      const entry = entries.get(key);
      if (!entry?.state.path || !(entry.state.installed || entry.state.deprecated_for)) continue;
      const path = this.#ownPath(entry.state.path);
      if (path && (path === prefix || isInside(path, prefix) || isInside(prefix, path))) {
        return `${entry.name}/${key.slice(0, 7)}`;
      }
    }
    return undefined;
  }

  #requireVacant(node: ConcreteSpec, path: string): void {
    const occupant = this.#occupant(path, node.hash);
    if (occupant) throw prefixInTheWay(node, path, `is taken by ${occupant}`);
    if (isPresent(path) && !isDebrisOf(node, path, this.root)) {
      throw prefixInTheWay(node, path, "holds files that tspack did not put there");
    }
  }
}

/** Spack writes no claims, but the hash in a folder's path or spec file shows whose it is. */
function isDebrisOf({ hash }: ConcreteSpec, path: string, root: string): boolean {
  if (relative(root, path).includes(hash.slice(0, 7))) return true;
  if (!lstatSync(path).isDirectory()) return false;
  const specFile = join(path, ".spack", "spec.json");
  if (!existsSync(specFile)) return readdirSync(path).length === 0;
  return readFileSync(specFile, "utf8").includes(hash);
}

function prefixInTheWay(node: ConcreteSpec, path: string, problem: string): TspackError {
  return new TspackError("PREFIX_IN_USE", `Cannot install ${node.name}: ${path} ${problem}.`, {
    hint: "Move or uninstall what is there, or put {hash} in config:install_tree:projections.",
  });
}
