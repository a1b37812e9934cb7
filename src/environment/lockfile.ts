import { existsSync, statSync } from "node:fs";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { SPEC_FORMAT } from "../spec/node-json.ts";
import { isObject } from "../spec/read-node.ts";
import { compareText } from "../spec/sorting.ts";
import { nodesToStore, nodeToJson, readNodes } from "../spec/spec-json.ts";
import { compareVersions } from "../spec/version.ts";
import { messageOf, TspackError, type SourceLocation } from "../system/errors.ts";
import { readText } from "../system/read-text.ts";
import { DEFAULT_GROUP } from "./manifest.ts";

/** The spec format inside each version of the lockfile. */
const SPEC_FORMATS: Readonly<Record<number, number>> = { 1: 1, 2: 1, 3: 2, 4: 3, 5: 4, 6: 5, 7: 5 };

export interface LockedRoot {
  /** What was asked for. */
  readonly request: string;
  readonly group: string;
  readonly node: ConcreteSpec;
}

export interface Lockfile {
  readonly roots: readonly LockedRoot[];
  /** The roots of other environments' lockfiles as they were when included, by folder. */
  readonly included: ReadonlyMap<string, readonly LockedRoot[]>;
  /**
   * What the file says of the Spack that solved it, if that one's recipe hashes cannot be checked.
   * It is written back for as long as the roots are kept.
   */
  readonly olderSpack?: unknown;
}

export const EMPTY_LOCKFILE: Lockfile = { roots: [], included: new Map() };

export const allRootsOf = ({ roots, included }: Lockfile): LockedRoot[] => [
  ...roots,
  ...[...included.values()].flat(),
];

export const rootNodesOf = (lockfile: Lockfile): ConcreteSpec[] => [
  ...new Set(allRootsOf(lockfile).map(({ node }) => node)),
];

type Part = Readonly<Record<string, unknown>>;

function includedParts(part: Part): [folder: string, part: Part][] {
  return Object.entries(isObject(part.include_concrete) ? part.include_concrete : {}).flatMap(
    ([folder, inner]) => (isObject(inner) ? [[folder, inner], ...includedParts(inner)] : []),
  );
}

/** The first release whose `package_hash` is known to be the one that tspack computes. */
const FIRST_CHECKABLE_SPACK = "1.2";

function olderSpackIn({ spack }: Part): unknown {
  const release = isObject(spack) ? /^\d+\.\d+/.exec(String(spack.version))?.[0] : undefined;
  return release && compareVersions(release, FIRST_CHECKABLE_SPACK) < 0 ? spack : undefined;
}

function parseLockfile(json: unknown): Lockfile {
  if (!isObject(json) || !isObject(json._meta)) throw new Error('it has no "_meta"');
  const version = Number(json._meta["lockfile-version"]);
  if (!(version in SPEC_FORMATS)) {
    throw new TspackError("UNKNOWN_LOCKFILE_VERSION", `Lockfile version ${version} is not known.`, {
      hint: "This tspack reads versions 1 to 7. A newer one may read it.",
    });
  }
  const included = includedParts(json);
  // Spack stores a node once, in the first part that has it.
  const tables = [json, ...included.map(([, part]) => part)]
    .map((part) => part.concrete_specs)
    .filter(isObject);
  const nodeOf = readNodes(
    (hash) => tables.find((table) => Object.hasOwn(table, hash))?.[hash],
    SPEC_FORMATS[version],
  );
  const rootsOf = ({ roots }: Part): LockedRoot[] => {
    if (!Array.isArray(roots)) throw new Error('it has no list of "roots"');
    return roots.map((root: unknown) => {
      const { hash, spec, group = DEFAULT_GROUP } = isObject(root) ? root : ({} as Part);
      if (typeof hash !== "string" || typeof spec !== "string" || typeof group !== "string")
        throw new Error("a root lacks its hash or spec");
      return { request: spec, group, node: nodeOf(hash) };
    });
  };
  return {
    roots: rootsOf(json),
    included: new Map(included.map(([folder, part]) => [folder, rootsOf(part)])),
    olderSpack: olderSpackIn(json),
  };
}

/** Real ones stay under a tenth of either. Far beyond them, JSON.parse ends the process. */
const [LARGEST_BYTES, MOST_VALUES] = [200_000_000, 20_000_000];

function hasTooManyValues(text: string): boolean {
  if (text.length <= MOST_VALUES) return false;
  let values = 0;
  for (const mark of ",{[") {
    for (let at = -1; (at = text.indexOf(mark, at + 1)) >= 0;)
      if (++values > MOST_VALUES) return true;
  }
  return false;
}

const tooLarge = (source?: SourceLocation): TspackError =>
  new TspackError("INVALID_LOCKFILE", "A lockfile may have at most 200 MB and 20,000,000 values.", {
    source,
    hint: "If it is sound, split the environment into several.",
  });

/** Reads versions 1 to 7. Undefined when there is no such file. */
export function readLockfile(file: string): Lockfile | undefined {
  if (!existsSync(file)) return undefined;
  if (statSync(file).size > LARGEST_BYTES) throw tooLarge({ file });
  const text = readText(file);
  if (hasTooManyValues(text)) throw tooLarge({ file });
  try {
    return parseLockfile(JSON.parse(text));
  } catch (cause) {
    const source = { file };
    if (cause instanceof TspackError && cause.code === "UNKNOWN_LOCKFILE_VERSION")
      throw new TspackError(cause.code, cause.message, { source, hint: cause.hint });
    const reason = /^<{7} /m.test(text) ? "it holds a merge conflict" : messageOf(cause);
    throw new TspackError("INVALID_LOCKFILE", `The lockfile cannot be read: ${reason}`, {
      source,
      cause,
      hint: "Restore it, or make a new one with `tspack concretize --force`.",
    });
  }
}

function block(open: string, lines: readonly string[], close: string): string {
  if (lines.length === 0) return open + close;
  return `${open}\n ${lines.join(",\n").replaceAll("\n", "\n ")}\n${close}`;
}

function partLines(roots: readonly LockedRoot[], withGroups: boolean): string[] {
  const rootLines = roots.map(({ request, group, node }) =>
    JSON.stringify({ hash: node.hash, spec: request, group: withGroups ? group : undefined }),
  );
  const nodeLines = nodesToStore(roots.map(({ node }) => node))
    .sort((a, b) => compareText(a.name, b.name) || compareText(a.hash, b.hash))
    .map((node) => `"${node.hash}": ${JSON.stringify(nodeToJson(node))}`);
  return [block('"roots": [', rootLines, "]"), block('"concrete_specs": {', nodeLines, "}")];
}

/** Version 6, or 7 with groups. A line for each node, in order of name, keeps diffs small. */
export function lockfileText(lockfile: Lockfile): string {
  const withGroups = lockfile.roots.some(({ group }) => group !== DEFAULT_GROUP);
  const meta = {
    "file-type": "spack-lockfile",
    "lockfile-version": withGroups ? 7 : 6,
    "specfile-version": SPEC_FORMAT,
  };
  const included = [...lockfile.included].map(([folder, roots]) =>
    block(`${JSON.stringify(folder)}: {`, partLines(roots, false), "}"),
  );
  const lines = [`"_meta": ${JSON.stringify(meta)}`, ...partLines(lockfile.roots, withGroups)];
  if (lockfile.olderSpack) lines.splice(1, 0, `"spack": ${JSON.stringify(lockfile.olderSpack)}`);
  if (included.length > 0) lines.push(block('"include_concrete": {', included, "}"));
  const text = `${block("{", lines, "}")}\n`;
  // Nothing is written that could not be read back.
  if (Buffer.byteLength(text) > LARGEST_BYTES || hasTooManyValues(text)) throw tooLarge();
  return text;
}
