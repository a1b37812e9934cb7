/* Which tasks a build cache supplies, and how their prefixes are filled. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { belongsInCaches } from "../build/install-wrapper.ts";
import pLimit from "p-limit";
import type { BinaryFinder } from "../buildcache/binary-finder.ts";
import type { Unpacked } from "../buildcache/unpack.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import { involvesDevelopment } from "./build-inputs.ts";
import type { Report } from "./executor.ts";
import { planInstall, type InstallTask, type PlanOptions } from "./install-plan.ts";
import { spliceOrigin } from "./splice-origin.ts";
import type { CacheUse, SupplyJob, SupplyOptions } from "./supply-prefix.ts";
import { unpackArchive } from "./unpack-archive.ts";

export interface BinarySettings {
  readonly finder: BinaryFinder;
  readonly store: StoreReader;
  readonly options: PlanOptions & SupplyOptions;
  /** An empty folder for the archives. */
  readonly scratch: string;
  readonly report: Report;
  readonly warn: Warn;
}

const SEARCHES_AT_ONCE = 16;
const DOWNLOADS_AT_ONCE = 6;

export class BinarySupply {
  readonly #located = new Map<string, boolean>();
  readonly #downloads = new Map<string, Promise<string>>();
  readonly #downloading = pLimit(DOWNLOADS_AT_ONCE);

  constructor(private readonly settings: BinarySettings) {}

  /** Whether a node is to come from a cache. One that must, and is in none, fails as a task. */
  readonly fromCache = (node: ConcreteSpec, isRoot: boolean): boolean => {
    const use = this.#useFor(node, isRoot);
    return use === "only" || (use === "auto" && this.hasBinary(node));
  };

  readonly hasBinary = ({ hash }: ConcreteSpec): boolean => this.#located.get(hash) === true;

  /** Searches the caches for what `roots` lack. A miss brings in build tools, which are sought next. */
  async locate(roots: readonly ConcreteSpec[]): Promise<void> {
    const { finder, store, options } = this.settings;
    const fromCache = (node: ConcreteSpec, isRoot: boolean): boolean =>
      this.#located.has(node.hash)
        ? this.fromCache(node, isRoot)
        : this.#useFor(node, isRoot) !== "never";
    for (;;) {
      const { tasks } = planInstall(roots, store, { ...options, fromCache });
      const unknown = tasks.filter(({ node, binary }) => binary && !this.#located.has(node.hash));
      if (unknown.length === 0) return;
      await mapConcurrently(unknown, SEARCHES_AT_ONCE, async ({ node, isRoot }) => {
        this.#located.set(node.hash, await finder.locate(await this.#sourceOf(node)));
        if (!this.fromCache(node, isRoot)) this.#warnOfRefusals(node);
      });
    }
  }

  /** Starts every download, so that none waits for its package's dependencies. */
  prefetch(tasks: readonly InstallTask[]): void {
    for (const task of tasks) if (task.binary) this.archiveOf(task).catch(() => undefined);
  }

  /** Resolves once nothing more is written to the scratch folder. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.#downloads.values());
  }

  supplied({ hash }: ConcreteSpec): boolean {
    return this.#downloads.has(hash);
  }

  async unpack(job: SupplyJob): Promise<Unpacked> {
    this.settings.report({
      kind: "activity",
      task: job.task,
      activity: "fetching from build cache",
    });
    const archive = await this.archiveOf(job.task);
    const unpacked = await unpackArchive(job, archive, this.settings.report);
    rmSync(archive);
    return unpacked;
  }

  /** Downloads and checks the task's archive, once, and gives its path. */
  archiveOf(task: InstallTask): Promise<string> {
    const download =
      this.#downloads.get(task.node.hash) ?? this.#downloading(() => this.#download(task));
    this.#downloads.set(task.node.hash, download);
    return download;
  }

  #useFor(node: ConcreteSpec, isRoot: boolean): CacheUse {
    const { caches, fake, tests, until, before, skipPatch, installSources } = this.settings.options;
    const use = (isRoot ? caches?.package : caches?.dependencies) ?? "auto";
    const origin = spliceOrigin(node, this.settings.store);
    if (!belongsInCaches(node) || (origin && this.settings.store.isInstalled(origin)))
      return "never";
    const asksForBuild =
      fake ||
      installSources ||
      tests === "all" ||
      (isRoot && (tests || until || before || skipPatch));
    // No hash says which state of a developer's sources a binary has.
    return use === "auto" && (asksForBuild || involvesDevelopment(node)) ? "never" : use;
  }

  /** A spliced node can also be made from the binary of its build spec. */
  async #sourceOf(node: ConcreteSpec): Promise<ConcreteSpec> {
    return node.buildSpec && !(await this.settings.finder.locate(node)) ? node.buildSpec : node;
  }

  #warnOfRefusals(node: ConcreteSpec): void {
    for (const { message, hint } of this.settings.finder.refusalsOf(node)) {
      this.settings.warn(hint ? `${message} ${hint}` : message);
    }
  }

  async #download(task: InstallTask): Promise<string> {
    const { finder, scratch, report } = this.settings;
    const node = await this.#sourceOf(task.node);
    const path = join(scratch, `${task.node.hash}.tar.gz`);
    const onProgress = (receivedBytes: number, totalBytes: number | undefined): void =>
      report({ kind: "download", task, receivedBytes, totalBytes });
    if (await finder.download(node, path, onProgress)) {
      this.#warnOfRefusals(node);
      return path;
    }
    const refusals = finder.refusalsOf(node);
    if (refusals.length === 0) {
      const message = `No binary of ${labelOf(node)} is in any build cache, and a cache-only install builds nothing.`;
      throw new TspackError("NO_BINARY", message, {
        hint: "`tspack buildcache list` shows what the caches of `tspack mirror list` have indexed.",
      });
    }
    throw new TspackError(refusals[0].code, refusals.map(({ message }) => message).join("\n"), {
      hint: refusals[0].hint ?? "`tspack install --no-cache` builds it from source instead.",
    });
  }
}
