import { FALSE, not, TRUE, type Literal, type Model } from "../../sat/literal.ts";
import type { TypeSet } from "../../spec/type-set.ts";
import { LANGUAGES } from "../languages.ts";
import { Growing } from "./growing.ts";
import type { Problem } from "./problem.ts";
import type { Arc, Vertex } from "./vertex.ts";

/** "This vertex lies below one of the sources", along edges of some types or of all. */
export class Flow {
  readonly sources = new Map<Vertex, Literal[]>();
  /** Vertices where being reached is an advantage, so that a model must show the path. */
  readonly demanded = new Set<Vertex>();
  readonly #literals = new Map<Vertex, Literal>();
  readonly #vertices = new Growing<Vertex>();
  #isSpreading = false;

  constructor(
    readonly problem: Problem,
    readonly types?: TypeSet,
    /** A compiler is only run, so what is asked of the software that it builds is not asked of it. */
    private readonly sparesCompilers = false,
  ) {
    problem.flows.push(this);
  }

  /** Only the vertices that are asked about, and those above them, have literals and clauses. */
  at(vertex: Vertex): Literal {
    return this.#literals.get(vertex) ?? this.#add(vertex);
  }

  /** Like `at`, without making a literal that nothing has asked for. */
  known(vertex: Vertex): Literal {
    return this.#literals.get(vertex) ?? FALSE;
  }

  /** True only where a path from a source exists. */
  demand(vertex: Vertex): Literal {
    this.demanded.add(vertex);
    return this.at(vertex);
  }

  /** Calls back for each vertex that has a literal, now or later. */
  observe(observer: (vertex: Vertex) => void): void {
    this.#vertices.observe(observer);
  }

  addSource(vertex: Vertex, condition: Literal): this {
    this.sources.set(vertex, [...(this.sources.get(vertex) ?? []), condition]);
    this.problem.solver.addClause([not(condition), not(vertex.present), this.at(vertex)]);
    if (!this.types && this.problem.roots.size === 1 && this.problem.roots.has(vertex)) {
      // All that is there lies below the only root. Saying so spares the search a proof for each path.
      this.observe((other) =>
        this.problem.solver.addClause([
          not(condition),
          not(this.#isSurelyBelow(other)),
          this.at(other),
        ]),
      );
    }
    return this;
  }

  /** Whether the arc, if it is there, is of a type that the flow follows. */
  follows(arc: Arc): Literal {
    if (this.#stopsAt(arc)) return FALSE;
    return arc.dependency && this.types ? arc.dependency.hasType(this.types) : TRUE;
  }

  /** The same for an arc that a model has, without making a literal. */
  followsIn(model: Model, arc: Arc): boolean {
    if (this.#stopsAt(arc)) return false;
    return !this.types || !arc.dependency || arc.dependency.hasTypeIn(model, this.types);
  }

  /** Makes `at` true wherever a path exists: at(from) ∧ arc → at(to). */
  spread(): this {
    if (this.#isSpreading) return this;
    this.#isSpreading = true;
    this.problem.arcs.observe((arc) => this.#literals.has(arc.to) && this.#spreadAlong(arc));
    return this;
  }

  #add(vertex: Vertex): Literal {
    const { solver } = this.problem;
    const literal = solver.newVariable();
    this.#literals.set(vertex, literal);
    solver.addImplication(literal, vertex.present);
    this.#vertices.add(vertex);
    if (this.#isSpreading) this.problem.soon(() => this.#spreadTo(vertex));
    return literal;
  }

  #stopsAt({ from, to }: Arc): boolean {
    if (!this.sparesCompilers) return false;
    const { runtimes, injected } = this.problem.inventory;
    return LANGUAGES.includes(to.name) || (runtimes.has(from.name) && injected.has(to.name));
  }

  /** All below a compiler exists already, so no path to a built node leads through one. */
  #isSurelyBelow(vertex: Vertex): Literal {
    if (!this.sparesCompilers) return vertex.present;
    return "built" in vertex ? vertex.built : FALSE;
  }

  #spreadTo({ incoming }: Vertex): void {
    for (const arc of incoming) if (arc.isListed) this.#spreadAlong(arc);
  }

  #spreadAlong(arc: Arc): void {
    const follows = this.follows(arc);
    if (follows === FALSE) return;
    const { from, to, literal } = arc;
    this.problem.solver.addClause([not(this.at(from)), not(literal), not(follows), this.at(to)]);
  }
}
