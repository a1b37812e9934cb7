import { resolve } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";

/** The user's own folder that a node is built from, if it has one. */
export function developmentPath(node: ConcreteSpec): string | undefined {
  const value = node.variants.get("dev_path");
  return typeof value === "string" ? resolve(value) : undefined;
}
