import type { Mirror } from "../config/mirrors.ts";
import type { ConcreteSpec, Providers } from "../spec/concrete-spec.ts";

/** Whether `include_binary` and `exclude_binary` let a package go to or come from a mirror. */
export function admits(mirror: Mirror, node: ConcreteSpec, providers?: Providers): boolean {
  const { include_binary: include = [], exclude_binary: exclude = [] } = mirror;
  const matches = (spec: string): boolean => node.satisfies(spec, providers);
  return (include.length === 0 || include.some(matches)) && !exclude.some(matches);
}
