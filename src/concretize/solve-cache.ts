/*
 * Keeps answers between commands. The key is what a solver's thread is given, which can read nothing
 * else: the batch, the recipes, and the existing specs of each name that it asks about.
 */
import { createHash } from "node:crypto";
import { readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { readJsonCache, writeJsonCache } from "../system/cache-file.ts";
import { codeFingerprint } from "./code-fingerprint.build-time.ts";
import type { Concretized, ConcretizeOptions } from "./concretize.ts";
import type { ConfiguredPolicy } from "./config/read-policy.ts";
import type { Request, SolverInputs } from "./inputs/solver-inputs.ts";
import { NodeTransfer, type PackedNodes } from "./node-transfer.ts";
import { existingSpecs, packBatch } from "./parallel/serve-inputs.ts";

export interface SolveCacheSettings {
  readonly directory: string;
  /** 0 is none. */
  readonly entryLimit: number;
  readonly recipes: {
    /** All that have been read so far. */
    namesRead(): string[];
    /** Changes with any recipe, and with what config sets on these. */
    stateOf(names: readonly string[]): unknown;
  };
}

export interface CachedAnswer extends Concretized {
  /** The recipes that the solve read. The caller must see that they are still as indexed. */
  readonly recipes: readonly string[];
}

interface Entry {
  readonly recipes: readonly string[];
  /** The names whose existing specs the solve asked for. */
  readonly asked: readonly string[];
  /** Of the recipes and of those specs. */
  readonly digest: string;
  readonly roots: PackedNodes;
  /** The hashes of the nodes that came from a record. An external may be in config under the same. */
  readonly recorded: readonly string[];
  readonly costs: readonly (readonly [priority: number, cost: number][])[];
}

const digestOf = (value: unknown): string =>
  createHash("sha256").update(JSON.stringify(value)).digest("hex");

const hashesOf = (nodes: readonly ConcreteSpec[]): string[] => nodes.map(({ hash }) => hash);

/** The cache's entry for one request. */
export class CachedSolve {
  /** To solve with. They note what is asked of them. */
  readonly inputs: SolverInputs;
  readonly #asked = new Set<string>();
  /** The graphs that an answer may hold besides those of `#asked`. */
  readonly #given: ConcreteSpec[] = [];
  readonly #path: string;

  constructor(
    private readonly settings: SolveCacheSettings,
    inputs: SolverInputs,
    request: Request,
    options: ConcretizeOptions,
  ) {
    const noting =
      <Specs>(read: (name: string) => Specs) =>
      (name: string): Specs => {
        this.#asked.add(name);
        return read(name);
      };
    const { externals, reusable, policy } = inputs;
    this.inputs = { ...inputs, externals: noting(externals), reusable: noting(reusable) };
    const pack = (nodes: readonly ConcreteSpec[]): PackedNodes => {
      this.#given.push(...nodes);
      return { hashes: hashesOf(nodes), news: [] };
    };
    const key = digestOf([
      packBatch(inputs, (policy as ConfiguredPolicy).sources, request, options, { pack }),
      request.roots.map((root) => root.toQualifiedString()),
      options.unify,
      pack(options.keep ?? []),
    ]);
    this.#path = join(settings.directory, `${key}.json`);
  }

  read(): CachedAnswer | undefined {
    const entry = readJsonCache<Entry>(this.#path, codeFingerprint);
    if (!entry || entry.digest !== this.#digestOf(entry)) return undefined;
    // A reused node must be the record's own object, which knows more than its hash covers.
    const existing = entry.asked.flatMap((name) => existingSpecs(this.inputs, name).flat());
    const nodes = new Set([...this.#given, ...existing]);
    for (const { edges } of nodes) for (const { spec } of edges) nodes.add(spec);
    const recorded = new Set(entry.recorded);
    const known = [...nodes].filter((node) => Boolean(node.recorded) === recorded.has(node.hash));
    const transfer = new NodeTransfer(new Map(known.map((node) => [node.hash, node])));
    const costs = entry.costs.map((pairs) => new Map(pairs));
    return { roots: transfer.unpack(entry.roots), costs, recipes: entry.recipes };
  }

  write({ roots, costs }: Concretized): void {
    const read = { recipes: this.settings.recipes.namesRead(), asked: [...this.#asked] };
    writeJsonCache(this.#path, codeFingerprint, {
      ...read,
      digest: this.#digestOf(read),
      roots: new NodeTransfer().pack(roots),
      recorded: hashesOf(traverseNodes(roots).filter((node) => node.recorded)),
      costs: costs.map((one) => [...one]),
    } satisfies Entry);
    removeOldest(this.settings);
  }

  #digestOf({ recipes, asked }: Pick<Entry, "recipes" | "asked">): string {
    return digestOf([
      this.settings.recipes.stateOf(recipes),
      asked.map((name) => existingSpecs(this.inputs, name).map(hashesOf)),
    ]);
  }
}

/** Makes room for a tenth more, so that few solves have to look at every entry. */
function removeOldest({ directory, entryLimit }: SolveCacheSettings): void {
  try {
    const names = readdirSync(directory).filter((name) => /^[\da-f]{64}\.json$/.test(name));
    if (entryLimit === 0 || names.length <= entryLimit) return;
    const newestFirst = names
      .map((name) => join(directory, name))
      .map((path) => ({ path, time: statSync(path).mtimeMs }))
      .sort((a, b) => b.time - a.time);
    for (const { path } of newestFirst.slice(Math.ceil(0.9 * entryLimit))) rmSync(path);
  } catch {
    // The folder cannot be written, or another process is at the same work.
  }
}
