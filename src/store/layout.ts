import { resolve } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatPath } from "../spec/format.ts";
import { TspackError } from "../system/errors.ts";
import { isInside } from "./prefix-files.ts";

/** Format strings keyed by the specs that they are for, and by "all" for the rest. */
export type Projections = Readonly<Record<string, string>>;

const DEFAULT_PROJECTION = "{architecture.platform}-{architecture.target}/{name}-{version}-{hash}";
const PADDING = "__spack_path_placeholder__/";

/** The first projection whose spec `node` satisfies, or else the one for "all". */
export function projectionFor(node: ConcreteSpec, projections: Projections): string | undefined {
  const key = Object.keys(projections).find((spec) => spec !== "all" && node.satisfies(spec));
  return projections[key ?? "all"];
}

/** Lengthens a root to `length` characters, which leaves binaries room to be relocated. */
export function padRoot(root: string, length: number): string {
  if (length <= root.length + 1) return root;
  return `${root}/`.padEnd(length, PADDING).replace(/\/$/, "_");
}

/** Where `node` goes when it is installed below `root`. */
export function projectedPrefix(
  node: ConcreteSpec,
  root: string,
  projections: Projections,
): string {
  const projection = projectionFor(node, projections) ?? DEFAULT_PROJECTION;
  const prefix = resolve(root, formatPath(node, projection));
  if (isInside(prefix, root) && !/^(\.spack-db(\/|$)|bin$)/.test(prefix.slice(root.length + 1))) {
    return prefix;
  }
  throw new TspackError(
    "BAD_PROJECTION",
    `The projection "${projection}" puts ${node.name} in ${prefix}, which is no place of its own below ${root}.`,
    { hint: "Correct config:install_tree:projections." },
  );
}
