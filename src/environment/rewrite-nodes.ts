/* Changes to locked nodes that need no solve. */
import { ConcreteSpec, type ConcreteFields } from "../spec/concrete-spec.ts";
import { PATH_SAFE } from "../spec/read-node.ts";
import { rewriteGraph } from "../spec/rewrite-graph.ts";
import type { Spec } from "../spec/spec.ts";
import { TspackError } from "../system/errors.ts";
import type { Lockfile } from "./lockfile.ts";

export type NodeChange = (node: ConcreteSpec) => Partial<ConcreteFields> | undefined;

/** The changed nodes, and all that depend on them, get new hashes. */
export function rewriteNodes(lockfile: Lockfile, change: NodeChange): Lockfile {
  const before = lockfile.roots.map(({ node }) => node);
  const after = rewriteGraph(before, (node, original) => {
    const fields = change(original);
    return fields && ConcreteSpec.create({ ...node, ...fields });
  });
  return withRoots(lockfile, after);
}

/** The same lockfile if `nodes`, which answer its requests in order, are the ones that it has. */
export function withRoots(lockfile: Lockfile, nodes: readonly ConcreteSpec[]): Lockfile {
  if (lockfile.roots.every(({ node }, at) => node === nodes[at])) return lockfile;
  return { ...lockfile, roots: lockfile.roots.map((root, at) => ({ ...root, node: nodes[at] })) };
}

/** Sets or removes the folder that a package is built from. */
export function developedAt(name: string, path: string | undefined): NodeChange {
  return (node) => {
    if (node.name !== name || node.variants.get("dev_path") === path) return undefined;
    const variants = new Map(node.variants);
    if (path === undefined) variants.delete("dev_path");
    else variants.set("dev_path", path);
    return { variants };
  };
}

/** Gives the nodes that satisfy `match` the version, variants, flags and architecture of `change`. */
export function overriddenBy(match: Spec, change: Spec): NodeChange {
  const refuse = (reason: string): TspackError =>
    new TspackError("CANNOT_CHANGE", `Cannot give locked packages "${change}": ${reason}.`, {
      hint: "Change only the manifest, and run `tspack concretize`.",
    });
  const version = change.versions.concreteRangeAsVersion;
  const { platform, os, target } = change;
  if (change.edges.length > 0) throw refuse("other dependencies need a solve");
  if (!version && !change.versions.isAny) throw refuse("it allows several versions");
  for (const [key, value] of Object.entries({ platform, os, target })) {
    if (value !== undefined && !PATH_SAFE.test(value)) throw refuse(`it names no single ${key}`);
  }
  return (node) => {
    if (!node.satisfies(match)) return undefined;
    const variants = new Map(node.variants);
    for (const { name, values } of change.variants.values()) {
      const present = variants.get(name);
      if (present === undefined) throw refuse(`${node.name} has no variant ${name}`);
      const takesSeveral = typeof present === "object";
      if (values.length === 0) throw refuse(`it gives ${name} no value`);
      if (values.length > 1 && !takesSeveral) throw refuse(`${name} takes one value`);
      if (typeof present === "boolean" && typeof values[0] !== "boolean")
        throw refuse(`${name} is on or off`);
      variants.set(name, takesSeveral ? values.map(String) : values[0]);
    }
    // The commit was that of the old version.
    if (version && !version.equals(node.version) && !change.variants.has("commit"))
      variants.delete("commit");
    const flags = [...change.flags].map(
      ([name, parts]) => [name, parts.flatMap((part) => part.flags)] as const,
    );
    return {
      variants,
      version: version ?? node.version,
      flags: { ...node.flags, ...Object.fromEntries(flags) },
      platform: platform ?? node.platform,
      os: os ?? node.os,
      target: target ?? node.target,
    };
  };
}
