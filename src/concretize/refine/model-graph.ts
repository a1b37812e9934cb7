import { holds, type Model } from "../../sat/literal.ts";
import type { Edge } from "../encode/edge.ts";
import type { Problem } from "../encode/problem.ts";
import type { Arc, Vertex } from "../encode/vertex.ts";

const [ON_PATH, DONE] = [1, 2];

const cycleClosedBy = (arc: Arc, path: readonly Arc[]): Arc[] => [
  ...path.slice(path.findIndex(({ to }) => to === arc.to) + 1),
  arc,
];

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
    for (const [root, condition] of problem.roots)
      if (holds(model, condition) && !this.vertices.has(root)) this.#walkFrom(root);
  }

  #walkFrom(root: Vertex): void {
    const { model, vertices } = this;
    const states = new Uint8Array(this.problem.vertices.length);
    for (const { index } of vertices) states[index] = DONE;
    /** The arcs from the root to `vertex`, and where in its list each stands. */
    const path: Arc[] = [];
    const places: number[] = [];
    states[root.index] = ON_PATH;
    for (let vertex = root, place = 0; ; place++) {
      if (place === vertex.outgoing.length) {
        states[vertex.index] = DONE;
        vertices.add(vertex);
        if (path.length === 0) return;
        vertex = (path.pop() as Arc).from;
        place = places.pop() as number;
        continue;
      }
      const arc: Arc = vertex.outgoing[place];
      if (!holds(model, arc.literal) || states[arc.to.index] === DONE) continue;
      if (states[arc.to.index] === ON_PATH) {
        this.cycle ??= cycleClosedBy(arc, path);
        continue;
      }
      path.push(arc);
      places.push(place);
      vertex = arc.to;
      states[vertex.index] = ON_PATH;
      place = -1;
    }
  }

  edges(): readonly Edge[] {
    return (this.#edges ??= this.problem.edges.items.filter(
      (edge) => edge.isIn(this.model) && this.vertices.has(edge.parent.node),
    ));
  }
}
