import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatSpec } from "../spec/format.ts";

/** A node as lists show it. */
export const specText = (node: ConcreteSpec): string =>
  formatSpec(node, "{name}{@version}{compiler_flags}{variants}");
