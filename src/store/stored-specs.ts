import { readFileSync } from "node:fs";
import { parseYaml } from "../config/yaml/parse.ts";
import { toValue } from "../config/yaml/tree.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { SPEC_FORMAT } from "../spec/node-json.ts";
import { isObject } from "../spec/read-node.ts";
import { readNodes, specFromJson } from "../spec/spec-json.ts";
import { hasErrorCode, messageOf, TspackError, type Warn } from "../system/errors.ts";

/** Gives nothing, after a warning, for a file that cannot be read. */
export type ReadSpecFile = (file: string) => ConcreteSpec | undefined;

/** The nodes of a file in today's format by hash, its root first. Nothing for any other file. */
function hashedNodes(json: unknown): Map<string, unknown> | undefined {
  const spec = isObject(json) && isObject(json.spec) ? json.spec : {};
  const isCurrent = isObject(spec._meta) && spec._meta.version === SPEC_FORMAT;
  if (!isCurrent || !Array.isArray(spec.nodes) || spec.nodes.length === 0) return undefined;
  const nodes = spec.nodes as unknown[];
  return new Map(nodes.map((node) => [isObject(node) ? String(node.hash) : "", node]));
}

/** Each prefix's file repeats its whole graph, so a node that many hold is built only once. */
export function specFileReader(warn: Warn): ReadSpecFile {
  let nodes: Map<string, unknown> | undefined;
  const nodeOf = readNodes((hash) => nodes?.get(hash), SPEC_FORMAT);
  return (file) => {
    try {
      const text = readFileSync(file, "utf8");
      const json: unknown = file.endsWith(".json")
        ? JSON.parse(text)
        : toValue(parseYaml(text, file));
      nodes = hashedNodes(json);
      return nodes ? nodeOf([...nodes.keys()][0]) : specFromJson(json);
    } catch (error) {
      const isBadFile = error instanceof SyntaxError || error instanceof TspackError;
      if (!isBadFile && !hasErrorCode(error, "EACCES", "EISDIR", "ENOENT")) throw error;
      warn(`Cannot read ${file}: ${messageOf(error).split("\n")[0]}`);
      return undefined;
    }
  };
}
