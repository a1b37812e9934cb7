/* Which tasks a build cache supplies, and how their prefixes are filled. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { belongsInCaches } from "../build/install-wrapper.ts";
import type { BinaryFinder } from "../buildcache/binary-finder.ts";
import type { Unpacked } from "../buildcache/unpack.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import { ArchiveQueue } from "./archive-queue.ts";
import { involvesDevelopment } from "./build-inputs.ts";
import type { Report } from "./executor.ts";
import { planInstall, type InstallTask, type PlanOptions } from "./install-plan.ts";
import { roomAhead } from "./room-ahead.ts";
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

export class BinarySupply {
  readonly #located = new Map<string, boolean>();
  /** By hash: the node whose binary a task takes. */
  readonly #sources = new Map<string, ConcreteSpec>();
  readonly #supplied = new Set<string>();
  readonly #archives: ArchiveQueue<InstallTask>;

  constructor(private readonly settings: BinarySettings) {
    this.#archives = new ArchiveQueue(roomAhead(settings.scratch));
  }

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
        const source = await this.#sourceOf(node);
        this.#sources.set(node.hash, source);
        this.#located.set(node.hash, await finder.locate(source));
        if (!this.fromCache(node, isRoot)) this.#warnOfRefusals(node);
      });
    }
  }

  /** Starts the downloads, so that none waits for its package's dependencies. */
  prefetch(tasks: readonly InstallTask[]): void {
    for (const task of tasks) if (task.binary) this.#enqueue(task);
  }

  /** Resolves once nothing more is written to the scratch folder. */
  settled(): Promise<void> {
    return this.#archives.settled();
  }

  supplied({ hash }: ConcreteSpec): boolean {
    return this.#supplied.has(hash);
  }

  unpack(job: SupplyJob): Promise<Unpacked> {
    const { report } = this.settings;
    report({ kind: "activity", task: job.task, activity: "fetching from build cache" });
    return this.withArchive(job.task, (archive) => unpackArchive(job, archive, report));
  }

  /** Gives `use` the task's archive, once that is checked, and removes it afterwards. */
  withArchive<Result>(task: InstallTask, use: (path: string) => Promise<Result>): Promise<Result> {
    this.#enqueue(task);
    return this.#archives.use(task, (path) =>
      use(path).finally(() => rmSync(path, { force: true })),
    );
  }

  #enqueue(task: InstallTask): void {
    const { node } = task;
    this.#supplied.add(node.hash);
    const bytes = this.settings.finder.sizeOf(this.#sources.get(node.hash) ?? node) ?? 0;
    this.#archives.add(task, { bytes, download: () => this.#download(task) });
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
