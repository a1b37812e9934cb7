import { holds, type Model } from "../../sat/literal.ts";
import type { Edge } from "../encode/edge.ts";
import type { Problem } from "../encode/problem.ts";
import type { Arc, Vertex } from "../encode/vertex.ts";

/** The graph in a model: what the roots reach. Whatever else the model makes true is ignored. */
export class ModelGraph {
  /** Dependencies before their dependents. */
  readonly vertices = new Set<Vertex>();
  /** The arcs of one cycle, if there is any. */
  cycle: Arc[] | undefined;
  #edges: Edge[] | undefined;

  constructor(
    readonly problem: Problem,
    readonly model: Model,
  ) {
    const onPath = new Set<Vertex>();
    for (const [root, condition] of problem.roots) {
      if (!holds(model, condition) || this.vertices.has(root)) continue;
      const stack: { vertex: Vertex; next: number; entry?: Arc }[] = [{ vertex: root, next: 0 }];
      onPath.add(root);
      for (let top = stack.at(-1); top; top = stack.at(-1)) {
        const arc: Arc | undefined = top.vertex.outgoing[top.next++];
        if (arc === undefined) {
          onPath.delete(top.vertex);
          this.vertices.add(top.vertex);
          stack.pop();
        } else if (!holds(model, arc.literal) || this.vertices.has(arc.to)) {
          continue;
        } else if (onPath.has(arc.to)) {
          const start = stack.findIndex(({ vertex }) => vertex === arc.to);
          this.cycle ??= [...stack.slice(start + 1).flatMap(({ entry }) => entry ?? []), arc];
        } else {
          onPath.add(arc.to);
          stack.push({ vertex: arc.to, next: 0, entry: arc });
        }
      }
    }
  }

  edges(): readonly Edge[] {
    return (this.#edges ??= this.problem.edges.items.filter(
      (edge) => edge.isIn(this.model) && this.vertices.has(edge.parent.node),
    ));
  }
}
