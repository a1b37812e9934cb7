import { join, normalize } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { Spec } from "../spec/spec.ts";
import { isInside } from "../store/prefix-files.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { Module, ModuleLayout } from "./layout.ts";
import {
  formatModuleIndex,
  INDEX_FILE,
  readModuleIndex,
  type IndexEntry,
  type ModuleIndex,
} from "./module-index.ts";
import type { Reference } from "./references.ts";
import { GENERATED } from "./stale-files.ts";
import { kindOf, readIfFile, removeModuleFile, writeIfChanged } from "./tree-files.ts";

/** The modules that are on disk below one root, and whose they are. */
export class ModuleTree {
  readonly #index: ModuleIndex;
  /** The hash that each indexed file was written for. */
  readonly #owners = new Map<string, string>();
  #upstreamIndexes: ModuleIndex[] | undefined;

  constructor(readonly layout: ModuleLayout) {
    this.#index = readModuleIndex(layout.settings.root, layout.sources.warn);
    for (const [hash, { path, formerPaths }] of this.#index) {
      for (const former of formerPaths) this.#owners.set(former, hash);
      this.#owners.set(path, hash);
    }
  }

  get indexedPaths(): ReadonlySet<string> {
    return new Set(this.#owners.keys());
  }

  /** Whether the file is there, and was not written for another package of the same name. */
  has({ node, path }: Module): boolean {
    return kindOf(path) === "file" && node.hash.startsWith(this.#ownerOf(path) ?? "");
  }

  /** Whether a file lies there that neither tspack nor Spack is known to have written. */
  isHandWritten({ path }: Module): boolean {
    const text = this.#ownerOf(path) === undefined ? readIfFile(path) : undefined;
    return text !== undefined && !GENERATED.test(text);
  }

  /** Whether the package's file is there, and may be rewritten or removed. */
  owns(module: Module): boolean {
    return this.has(module) && !this.isHandWritten(module);
  }

  /** The index is written last, so a file of tspack's that it lacks is from a run that was killed. */
  isUnfinished({ path }: Module): boolean {
    return !this.#owners.has(path) && /created by tspack/.test(readIfFile(path) ?? "");
  }

  /** The installed package, other than its own, whose module lies where `module` belongs. */
  rivalOf({ node, path }: Module): Module | undefined {
    if (this.#owners.get(path) === node.hash || kindOf(path) !== "file") return undefined;
    const hash = this.#ownerOf(path);
    if (hash === undefined || node.hash.startsWith(hash)) return undefined;
    const record = this.layout.sources.store.query(new Spec({ hash })).at(0);
    const rival = record && this.layout.moduleOf(record.spec);
    return rival?.path === path ? rival : undefined;
  }

  /** The module that an upstream store has made for one of its packages. */
  upstreamEntry({ hash }: ConcreteSpec): IndexEntry | undefined {
    const { store, upstreamRoots, warn } = this.layout.sources;
    if (upstreamRoots.length === 0 || !store.recordOf(hash)?.upstream) return undefined;
    this.#upstreamIndexes ??= upstreamRoots.map((root) => readModuleIndex(root, warn));
    return this.#upstreamIndexes
      .map((index) => index.get(hash))
      .find((entry) => entry && kindOf(entry.path) === "file");
  }

  /** The module by which `node` can be loaded now. */
  referenceTo(node: ConcreteSpec): Reference | undefined {
    const module = this.layout.moduleOf(node);
    return module && this.has(module) ? module : this.upstreamReference(node);
  }

  upstreamReference(node: ConcreteSpec): Reference | undefined {
    const module = this.layout.moduleOf(node);
    const entry = module && this.upstreamEntry(node);
    return module && entry && { name: entry.name, position: module.position };
  }

  /** Every file that has been written for `node`, under whatever settings. */
  pathsOf({ hash }: ConcreteSpec): string[] {
    const { root, system } = this.layout.settings;
    const entry = this.#index.get(hash);
    return (entry ? [entry.path, ...entry.formerPaths] : []).filter(
      (path) =>
        this.#owners.get(path) === hash &&
        isInside(normalize(path), root) &&
        path.endsWith(".lua") === (system.extension === ".lua"),
    );
  }

  record({ node: { hash }, name, path }: Module): void {
    const previous = this.#owners.get(path);
    if (previous !== undefined && previous !== hash) this.forget(path);
    const entry = this.#index.get(hash);
    const formerPaths = (entry ? [entry.path, ...entry.formerPaths] : []).filter(
      (former) => former !== path && kindOf(former) === "file",
    );
    this.#index.set(hash, { path, name, formerPaths });
    this.#owners.set(path, hash);
  }

  forget(path: string): void {
    const hash = this.#owners.get(path) ?? "";
    const entry = this.#index.get(hash);
    this.#owners.delete(path);
    if (!entry) return;
    const formerPaths = entry.formerPaths.filter((former) => former !== path);
    if (formerPaths.length === 0 && !this.#owners.has(entry.path)) this.#index.delete(hash);
    else this.#index.set(hash, { ...entry, formerPaths });
  }

  forgetMissing(): void {
    for (const path of this.indexedPaths) if (!kindOf(path)) this.forget(path);
  }

  remove(path: string): void {
    const { system, root } = this.layout.settings;
    removeModuleFile(system, root, path);
    this.forget(path);
  }

  saveIndex(): void {
    pausePoint("modules:before-index");
    const path = join(this.layout.settings.root, INDEX_FILE);
    if (this.#index.size > 0 || kindOf(path)) writeIfChanged(path, formatModuleIndex(this.#index));
  }

  /**
   * The hash that a file was written for, or its start: Spack indexes a module only at a refresh,
   * but always names the package in a comment.
   */
  #ownerOf(path: string): string | undefined {
    const comment = /^(?:##|--) [\w-]+@.*\/([a-z2-7]{7})$/m;
    return this.#owners.get(path) ?? comment.exec(readIfFile(path) ?? "")?.[1];
  }
}
