/* Downloads and unpacks sources before their builds start, so that no job slot waits for a mirror. */
import { setMaxListeners } from "node:events";
import { mkdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import pLimit from "p-limit";
import type { BuildServices } from "../build/build-environment.ts";
import type { FetchContext } from "../build/fetch-file.ts";
import { downloadsOf, type Download } from "../build/fill-mirror.ts";
import { walkTree } from "../build/install-manifest.ts";
import { archivePath, fetchSource, type Fetched } from "../build/stage-sources.ts";
import { lockStage } from "../build/stage.ts";
import { unpackSource } from "../build/unpack-source.ts";
import type { RecipeSession, SourcePlan } from "../recipe/behaviour.ts";
import { removeTree } from "../store/prefix-files.ts";
import { makeScratchStage, removeStage } from "../store/stage-mark.ts";
import type { Warn } from "../system/errors.ts";
import type { Lock } from "../system/lock.ts";
import type { Report } from "./executor.ts";
import type { InstallTask } from "./install-plan.ts";
import { roomAhead } from "./room-ahead.ts";

const DOWNLOADS_AT_ONCE = 16;
const UNPACKINGS_AT_ONCE = 2;
const SANDBOXES_AT_ONCE = 2;

interface Held {
  /** Where the source is, or would be, unpacked. */
  readonly directory: string;
  readonly notes: string[];
  fetched: Fetched;
}

interface Entry {
  state: "waiting" | "fetching" | "done";
  readonly held: Map<string, Held>;
  bytes: number;
  /** Set once the task's dependencies are installed, and it waits only for this. */
  onDone?: () => void;
}

/** The build's own session decides what it needs, so only the very same source is handed over. */
const keyOf = ({ source, name }: Download): string => JSON.stringify([name, source]);

function bytesBelow(folder: string): number {
  let bytes = 0;
  for (const [, { blocks }] of walkTree(folder)) bytes += blocks * 512;
  return bytes;
}

/** What fails here is left to the build, which tries again and reports it. */
export class SourceSupply {
  readonly #entries = new Map<InstallTask, Entry>();
  readonly #running = new Set<Promise<void>>();
  readonly #unpacking = pLimit(UNPACKINGS_AT_ONCE);
  readonly #asking = pLimit(SANDBOXES_AT_ONCE);
  readonly #closed = new AbortController();
  #scratch: { readonly path: string; readonly lock: Promise<Lock> } | undefined;
  #session: RecipeSession | undefined;
  /** In bytes. Nothing more is started while it is used up. */
  #room = 0;

  constructor(
    private readonly services: BuildServices & { readonly report: Report; readonly warn: Warn },
    private readonly mostBytes?: number,
  ) {}

  /** Goes through `tasks` in their order. */
  start(tasks: readonly InstallTask[]): void {
    const { settings, store, openSession } = this.services;
    setMaxListeners(0, this.#closed.signal);
    const path = makeScratchStage(settings.stageRoot, "sources");
    // The lock keeps `clean` away.
    this.#scratch = { path, lock: lockStage({ directory: path }, settings, {}) };
    this.#room = roomAhead(path, this.mostBytes);
    if (!settings.sandbox)
      this.#session = openSession({
        roots: tasks.map(({ node }) => node),
        prefixOf: (node) => store.prefixOf(node),
        variables: settings.variables,
      });
    for (const task of tasks)
      this.#entries.set(task, { state: "waiting", held: new Map(), bytes: 0 });
    this.#advance();
  }

  /** Resolves when the task's sources are here, or will not come ahead of its build. */
  async whenFetched(task: InstallTask, signal: AbortSignal): Promise<void> {
    const entry = this.#entries.get(task);
    if (!entry || entry.state === "done") return;
    signal.throwIfAborted();
    await new Promise<void>((resolve) => {
      entry.onDone = () => {
        signal.removeEventListener("abort", entry.onDone as () => void);
        resolve();
      };
      signal.addEventListener("abort", entry.onDone);
      this.#advance();
    });
    signal.throwIfAborted();
  }

  /** Moves a source to where `fetchSource` would have put it, unpacked if there was room. */
  take(
    task: InstallTask,
    download: Download,
    directory: string,
    note: FetchContext["note"],
  ): Fetched | undefined {
    const entry = this.#entries.get(task);
    const held = entry?.held.get(keyOf(download));
    if (!entry || !held) return undefined;
    entry.held.delete(keyOf(download));
    const { source, name } = download;
    const archive = source.kind === "url" ? archivePath(source, directory, name) : undefined;
    if (held.fetched.isUnpacked) renameSync(held.directory, directory);
    if (archive && held.fetched.archive && dirname(archive) !== directory)
      renameSync(held.fetched.archive, archive);
    for (const message of held.notes) note(message);
    this.#freeRoom(entry);
    return { ...held.fetched, archive };
  }

  /** Gives up what is held for a task that has ended. */
  drop(task: InstallTask): void {
    const entry = this.#entries.get(task);
    this.#entries.delete(task);
    if (entry?.state === "done") this.#discard(task, entry);
  }

  async close(): Promise<void> {
    this.#closed.abort();
    await Promise.all(this.#running);
    await this.#session?.close();
    if (!this.#scratch) return;
    const lock = await this.#scratch.lock;
    removeStage(this.#scratch.path);
    lock.release();
  }

  #folderOf({ node }: InstallTask): string {
    return join(this.#scratch?.path ?? "", node.hash);
  }

  #discard(task: InstallTask, entry: Entry): void {
    removeTree(this.#folderOf(task));
    this.#freeRoom(entry);
  }

  #freeRoom(entry: Entry): void {
    this.#room += entry.bytes;
    entry.bytes = 0;
    this.#advance();
  }

  #advance(): void {
    if (this.#closed.signal.aborted) return;
    for (const [task, entry] of this.#entries) {
      if (entry.state !== "waiting") continue;
      if (this.#room <= 0) {
        // A build that could start must not wait for room that later builds hold.
        if (entry.onDone) entry.state = "done";
        entry.onDone?.();
      } else if (this.#running.size < DOWNLOADS_AT_ONCE) {
        entry.state = "fetching";
        const work = this.#fetchAll(task, entry)
          .catch(() => undefined)
          .then(() => {
            this.#running.delete(work);
            entry.state = "done";
            entry.onDone?.();
            // It was skipped meanwhile.
            if (!this.#entries.has(task)) this.#discard(task, entry);
            this.#advance();
          });
        this.#running.add(work);
      } else return;
    }
  }

  async #sourcesOf(task: InstallTask): Promise<SourcePlan | undefined> {
    const { node } = task;
    const { sandbox } = this.services.settings;
    if (!sandbox) return (await this.#session?.behaviourOf(node))?.sources();
    const { askInSandbox } = await import("./ask-in-sandbox.ts");
    // Apart from the downloads, where a link that the recipe left would be followed.
    const question = {
      node,
      directory: `${this.#folderOf(task)}-asked`,
      signal: this.#closed.signal,
    };
    return this.#asking(() => askInSandbox(question, sandbox, this.services));
  }

  async #fetchAll(task: InstallTask, entry: Entry): Promise<void> {
    const { settings, warn, report } = this.services;
    const { signal } = this.#closed;
    await this.#scratch?.lock;
    const plan = await this.#sourcesOf(task);
    const onProgress: FetchContext["onProgress"] = (receivedBytes, totalBytes) => {
      if (entry.onDone) report({ kind: "download", task, receivedBytes, totalBytes });
    };
    const count = (path: string): void => {
      const bytes = bytesBelow(path);
      entry.bytes += bytes;
      this.#room -= bytes;
    };
    for (const [index, download] of (plan ? downloadsOf(plan, task.node) : []).entries()) {
      const directory = join(this.#folderOf(task), String(index), "spack-src");
      const notes: string[] = [];
      const context = {
        settings,
        signal,
        warn,
        onProgress,
        note: (text: string) => notes.push(text),
      };
      mkdirSync(dirname(directory), { recursive: true });
      const held = { directory, notes, fetched: await fetchSource(download, directory, context) };
      entry.held.set(keyOf(download), held);
      count(dirname(directory));
      const { archive, isUnpacked } = held.fetched;
      if (isUnpacked || !archive) continue;
      await this.#unpacking(async () => {
        if (this.#room <= 0) return;
        const topFolder = await unpackSource(archive, directory, signal);
        held.fetched = { archive, topFolder, isUnpacked: true };
        count(directory);
      });
    }
  }
}
