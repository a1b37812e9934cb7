import { dirname } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import { formatPath } from "../spec/format.ts";
import { TspackError } from "../system/errors.ts";
import type { Module } from "./layout.ts";

/** Modules that want one path, whether as their file or as a folder above it. */
export interface Clash {
  readonly path: string;
  readonly modules: readonly Module[];
}

export function findClashes(modules: readonly Module[], root: string): Clash[] {
  const byPath = new Map<string, Module[]>();
  for (const module of modules) {
    const same = byPath.get(module.path);
    if (same) same.push(module);
    else byPath.set(module.path, [module]);
  }
  for (const module of modules) {
    for (let path = dirname(module.path); path.length > root.length; path = dirname(path)) {
      byPath.get(path)?.push(module);
    }
  }
  return [...byPath].flatMap(([path, same]) => (same.length > 1 ? { path, modules: same } : []));
}

/** Fields that might tell packages apart, those that read best in a name first. */
function candidateFields([first]: readonly ConcreteSpec[]): string[] {
  const variantsOf = (node: ConcreteSpec, prefix: string): string[] =>
    [...node.variants].map(([name, value]) => {
      const label = typeof value === "boolean" ? `${name}-` : "";
      return `${label}{${prefix}variants.${name}.value}`;
    });
  const below = first.traverse({ types: LINK_OR_RUN, order: "breadth" });
  const virtuals = below.flatMap(({ edges }) =>
    edges.filter(({ types }) => types.includes("link")).flatMap((edge) => edge.virtuals),
  );
  const dependencies = below.slice(1);
  return [
    ...["{name}", "{version}", "{compiler.name}", "{compiler.version}"],
    ...virtuals.flatMap((name) => [`{^${name}.name}`, `{^${name}.version}`]),
    ...variantsOf(first, ""),
    ...["{os}", "{target}"],
    ...dependencies.map(({ name }) => `${name}{^${name}.version}`),
    ...dependencies.flatMap((node) => variantsOf(node, `^${node.name}.`)),
  ];
}

/** `projection`, with what must be added for all of `modules` to have names of their own. */
export function separatingProjection(modules: readonly Module[], projection: string): string {
  const nodes = modules.map(({ node }) => node);
  const countNames = (format: string): number => {
    try {
      return new Set(modules.map(({ node, path }) => path + formatPath(node, format))).size;
    } catch (error) {
      // Not all of them have this dependency or variant.
      if (error instanceof TspackError) return 0;
      throw error;
    }
  };
  let best = projection;
  for (const field of candidateFields(nodes)) {
    if (countNames(best) === nodes.length) break;
    if (countNames(`${best}-${field}`) > countNames(best)) best += `-${field}`;
  }
  return countNames(best) === nodes.length ? best : `${projection}-{hash:7}`;
}
