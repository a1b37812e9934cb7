import { FALSE, holds, NONE, not, TRUE, type Literal, type Model } from "../../sat/literal.ts";
import { LiteralMap } from "../../sat/literal-map.ts";
import { Logic } from "../../sat/logic.ts";
import { Objective } from "../../sat/objective.ts";
import { Solver } from "../../sat/solver.ts";
import { PRIORITIES } from "../criteria.ts";
import type { Fact } from "../facts.ts";
import type { Inventory } from "../inputs/inventory.ts";
import type { SolverInputs } from "../inputs/solver-inputs.ts";
import type { Cost } from "./costs.ts";
import type { Edge } from "./edge.ts";
import { EncodedPackage } from "./encoded-package.ts";
import type { Flow } from "./flow.ts";
import { Growing } from "./growing.ts";
import { PackageNode } from "./package-node.ts";
import type { Arc, Vertex } from "./vertex.ts";
import { VirtualNode } from "./virtual-node.ts";

/** Says whether a literal can still become true, given a test for others. See refine/closed-world.ts. */
export interface Grounds {
  mayHold(isPossible: IsPossible, literal: Literal): boolean;
}
export type IsPossible = (literal: Literal) => boolean;

/** Switches facts on and off, to find those that a refusal rests on. */
export interface FactSwitches {
  /** The fact's clauses hold only under this literal. */
  selectorOf(fact: Fact, solver: Solver): Literal;
  isOn(fact: Fact): boolean;
}

export interface Charge {
  /** The cost counts only while this vertex is part of the graph. */
  readonly owner: Vertex | undefined;
  readonly priority: number;
  readonly cost: Cost;
}

/** One request as clauses and costs. A package is encoded only once the search puts it in the graph. */
export class Problem {
  readonly solver = new Solver();
  readonly logic = new Logic(this.solver);
  readonly objective = new Objective(this.solver, PRIORITIES);
  readonly inputs: SolverInputs;
  readonly charges: Charge[] = [];
  readonly grounds = new LiteralMap<Grounds>();
  /** What makes each vertex a root. */
  readonly roots = new Map<Vertex, Literal>();
  /** The same for the roots that are asked for by their own name, and not as a provider. */
  readonly namedRoots = new Map<Vertex, Literal>();
  readonly flows: Flow[] = [];
  readonly vertices: Vertex[] = [];
  readonly encodedNodes = new Growing<PackageNode>();
  /** Arcs and edges join these lists once the search has taken them and their ends are encoded. */
  readonly arcs = new Growing<Arc>();
  readonly edges = new Growing<Edge>();
  /** The best model so far. */
  best: Model | undefined;
  /** Choices follow this model where they can. */
  guide: Model | undefined;
  readonly #byName = new Map<string, readonly Vertex[]>();
  readonly #parts = new Map<unknown, unknown>();

  /** With `switches`, nothing has a cost. */
  constructor(
    readonly inventory: Inventory,
    private readonly switches?: FactSwitches,
  ) {
    this.inputs = inventory.inputs;
  }

  /** The copies of a package or virtual that the graph may hold. */
  verticesNamed(name: string): readonly Vertex[] {
    return this.#byName.get(name) ?? this.#addVertices(name);
  }

  #addVertices(name: string): readonly Vertex[] {
    const Kind = this.inventory.isVirtual(name) ? VirtualNode : PackageNode;
    const copies: Vertex[] = [];
    for (const count = this.inventory.copiesOf(name); copies.length < count;)
      copies.push(new Kind(this, name, copies.length));
    this.#byName.set(name, copies);
    copies.forEach((vertex, copy) => {
      if (copy > 0) this.solver.addImplication(vertex.present, copies[copy - 1].present);
      vertex.start();
    });
    return copies;
  }

  /** Here, since every part of an encoding refers to its node, which must then not import it. */
  newEncoding(...given: ConstructorParameters<typeof EncodedPackage>): EncodedPackage {
    return new EncodedPackage(...given);
  }

  /** Like `verticesNamed`, without making them. */
  knownVertices(name: string): readonly Vertex[] | undefined {
    return this.#byName.get(name);
  }

  packagesNamed(name: string): readonly PackageNode[] {
    const copies = this.verticesNamed(name);
    return copies[0] instanceof PackageNode ? (copies as PackageNode[]) : [];
  }

  virtualsNamed(name: string): readonly VirtualNode[] {
    const copies = this.verticesNamed(name);
    return copies[0] instanceof VirtualNode ? (copies as VirtualNode[]) : [];
  }

  /** A piece of the encoding that the whole problem shares, made on first use. */
  part<Part>(create: (problem: Problem) => Part): Part {
    let part = this.#parts.get(create) as Part | undefined;
    if (part === undefined) this.#parts.set(create, (part = create(this)));
    return part;
  }

  hasPart(create: (problem: Problem) => unknown): boolean {
    return this.#parts.has(create);
  }

  /** Runs `run` before the search goes on, but after whatever is being encoded now. */
  soon(run: () => void): void {
    this.solver.whenTrue(TRUE, run);
  }

  get isExplaining(): boolean {
    return this.switches !== undefined;
  }

  listArc(arc: Arc): void {
    arc.isListed = true;
    this.arcs.add(arc);
  }

  isRoot(vertex: Vertex): Literal {
    return this.roots.get(vertex) ?? FALSE;
  }

  /** Adds a clause that holds because of `fact`. */
  rule(fact: Fact, literals: Literal[]): void {
    if (this.switches && !literals.includes(TRUE))
      literals.push(not(this.switches.selectorOf(fact, this.solver)));
    this.solver.addClause(literals);
  }

  /** True unless an explanation has switched the fact off. */
  isGiven(fact: Fact): Literal {
    return this.switches?.selectorOf(fact, this.solver) ?? TRUE;
  }

  /** Like `rule`, for a clause that a model breaks. Returns false if the fact is off, so that it may. */
  refute(fact: Fact, literals: () => Literal[]): boolean {
    if (this.switches && !this.switches.isOn(fact)) return false;
    this.rule(fact, literals());
    return true;
  }

  charge(owner: Vertex | undefined, priority: number, cost: Cost | undefined): void {
    if (cost === undefined || this.switches) return;
    this.charges.push({ owner, priority, cost });
    this.objective.add(priority, cost);
  }

  /** Once `due` holds, tries the options in order until one holds; first the one that the guide has. */
  choose(due: Literal, options: readonly Literal[], followsGuide = true): void {
    this.solver.addChoice(due, () => {
      const guide = followsGuide && this.guide && holds(this.guide, due) ? this.guide : undefined;
      let first = NONE;
      let previous = NONE;
      for (let index = 0; index < options.length; index++) {
        const option = options[index];
        const value = this.solver.valueOf(option);
        if (value > 0) return NONE;
        if (value < 0) continue;
        if (first === NONE) first = option;
        if (previous === NONE && guide && holds(guide, option)) previous = option;
      }
      return previous === NONE ? first : previous;
    });
  }
}
