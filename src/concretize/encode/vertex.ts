import type { Literal } from "../../sat/literal.ts";
import type { Dependency } from "./dependency.ts";
import type { PackageNode } from "./package-node.ts";
import type { VirtualNode } from "./virtual-node.ts";

/** A virtual stands in the graph between its dependents and its provider. */
export type Vertex = PackageNode | VirtualNode;

export interface Arc<To extends Vertex = Vertex> {
  readonly from: Vertex;
  readonly to: To;
  readonly literal: Literal;
  /** Whether it is among the problem's `arcs`. */
  isListed: boolean;
  /** Absent from a virtual to its provider. */
  readonly dependency?: Dependency;
}
