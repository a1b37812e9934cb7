import { TspackError } from "../system/errors.ts";
import type { ConcreteSpec } from "./concrete-spec.ts";
import { describeNode, SPEC_FORMAT, type NodeJson } from "./node-json.ts";
import {
  concreteNode,
  invalidSpecData,
  isObject,
  storedNode,
  type StoredNode,
} from "./read-node.ts";

export type { NodeJson };

export interface SpecFileJson {
  readonly spec: { readonly _meta: { readonly version: number }; readonly nodes: NodeJson[] };
}

/** Keys of older formats whose content format 5 holds elsewhere, or that were merely empty. */
const CONVERTED_KEYS = ["compiler", "concrete", "dependencies", "external", "hash", "patches"];

/** The node in format 5. What was read from a file is written back, known to tspack or not. */
export function nodeToJson(node: ConcreteSpec): NodeJson & { readonly hash: string } {
  const { recorded, hash } = node;
  if (recorded?.annotations) return { ...recorded, hash };
  const described = describeNode(node);
  if (!recorded) return { ...described, hash };
  const others = Object.entries(recorded).filter(
    ([key]) => !(key in described) && !CONVERTED_KEYS.includes(key),
  );
  return { ...described, arch: recorded.arch, ...Object.fromEntries(others), hash };
}

/** Every node that a file must hold to describe `roots`: build specs too, each root first. */
export function nodesToStore(roots: readonly ConcreteSpec[]): ConcreteSpec[] {
  const nodes = new Map<string, ConcreteSpec>();
  const stack = roots.toReversed();
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (nodes.has(node.hash)) continue;
    nodes.set(node.hash, node);
    for (const edge of node.edges.toReversed()) stack.push(edge.spec);
    if (node.buildSpec) stack.push(node.buildSpec);
  }
  return [...nodes.values()];
}

export function specToJson(root: ConcreteSpec): SpecFileJson {
  return { spec: { _meta: { version: SPEC_FORMAT }, nodes: nodesToStore([root]).map(nodeToJson) } };
}

function graphReader(
  lookup: (key: string) => StoredNode | undefined,
  keysAreHashes: boolean,
): (key: string) => ConcreteSpec {
  const built = new Map<string, ConcreteSpec>();
  const read = (rootKey: string): ConcreteSpec => {
    const known = built.get(rootKey);
    if (known) return known;
    // The nodes on the way from the root to the one at hand.
    const open = new Map<string, StoredNode>();
    const stack = [{ key: rootKey, wanted: `the node /${rootKey} is missing` }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const { key, wanted } = top;
      const opened = open.get(key);
      if (opened) built.set(key, concreteNode(opened, keysAreHashes ? key : undefined, read));
      if (built.has(key)) {
        open.delete(key);
        stack.pop();
        continue;
      }
      const node = lookup(key);
      if (!node) throw invalidSpecData(wanted);
      open.set(key, node);
      for (const next of node.buildSpec
        ? [...node.dependencies, node.buildSpec]
        : node.dependencies) {
        if (open.has(next.key)) throw invalidSpecData(`${next.name} depends on itself`);
        if (built.has(next.key)) continue;
        stack.push({
          key: next.key,
          wanted: `${node.name} needs ${next.name}/${next.key}, which is missing`,
        });
      }
    }
    return read(rootKey);
  };
  return read;
}

/**
 * Builds nodes of any format on demand, each once, from a table such as a database or lockfile.
 * `format` is the spec format that the file states, if it does.
 */
export function readNodes(
  lookup: (hash: string) => unknown,
  format?: number,
): (hash: string) => ConcreteSpec {
  return graphReader((hash) => {
    const json = lookup(hash);
    return json === undefined ? undefined : storedNode(json, format);
  }, true);
}

function fileContents(json: unknown): { format: number; nodes: unknown[] } {
  const spec = isObject(json) ? json.spec : undefined;
  if (Array.isArray(spec)) return { format: 1, nodes: spec };
  if (!isObject(spec) || !isObject(spec._meta) || !Array.isArray(spec.nodes)) {
    throw new TspackError(
      "INVALID_SPEC_DATA",
      'This is not a spec file: it has no "spec" with nodes.',
      {
        hint: "`tspack spec --json` writes such files.",
      },
    );
  }
  const format = Number(spec._meta.version);
  if (format >= 2 && format <= SPEC_FORMAT) return { format, nodes: spec.nodes };
  throw new TspackError("UNKNOWN_SPEC_FORMAT", `Spec format ${format} is not known.`, {
    hint: `This tspack reads formats 1 to ${SPEC_FORMAT}. A newer one may read it.`,
  });
}

/** The root of a `spec.json` or `spec.yaml` in formats 1 to 5. */
export function specFromJson(json: unknown): ConcreteSpec {
  const { format, nodes } = fileContents(json);
  if (nodes.length === 0) throw invalidSpecData("the spec file has no nodes");
  const stored = nodes.map((node) => storedNode(node, format));
  // Format 1 has one node for each name, and does not always state its hashes.
  if (format === 1) {
    const byName = new Map(stored.map((node) => [node.name, referringByName(node)]));
    return graphReader((name) => byName.get(name), false)(stored[0].name);
  }
  const byKey = new Map<unknown, StoredNode>([["", stored[0]]]);
  for (const node of stored) {
    for (const kind of ["hash", "full_hash", "build_hash"]) byKey.set(node.fields[kind], node);
  }
  return graphReader((key) => byKey.get(key), false)("");
}

function referringByName(node: StoredNode): StoredNode {
  const dependencies = node.dependencies.map((one) => ({ ...one, key: one.name }));
  return { ...node, dependencies };
}
