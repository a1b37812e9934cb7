/* The two JSON documents that every kind of cache holds, in Spack's formats. */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { specFromJson, specToJson, type NodeJson } from "../spec/spec-json.ts";
import { TspackError } from "../system/errors.ts";

export interface IndexRecord {
  readonly spec: NodeJson;
  /** False for a node that is only a dependency of what the cache holds. */
  readonly in_buildcache?: boolean;
}

/** The description that is stored beside a package's archive. */
export function specDocument(node: ConcreteSpec): Record<string, unknown> {
  // The number tells how the archive is laid out, which is the same in cache layouts 2 and 3.
  return { ...specToJson(node), buildcache_layout_version: 2 };
}

/** The package that such a description is of. */
export function readSpecDocument(text: string): {
  node: ConcreteSpec;
  json: Record<string, unknown>;
} {
  let json: Record<string, unknown>;
  try {
    json = JSON.parse(text) as typeof json;
  } catch {
    throw new TspackError("INVALID_SPEC_DATA", "Its spec file is truncated, or is not JSON.");
  }
  return { node: specFromJson(json), json };
}

/** A signature on one package must not vouch for another whose name its files were given. */
export function requireSamePackage(described: ConcreteSpec, wanted: ConcreteSpec): void {
  if (described.hash === wanted.hash && described.name === wanted.name) return;
  const message = `Its files are those of another package, ${described.name}/${described.hash.slice(0, 7)}.`;
  throw new TspackError("WRONG_PACKAGE", message);
}
