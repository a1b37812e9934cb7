import { FALSE, not } from "../../sat/literal.ts";
import type { DependencyRule, Need, Rule } from "../inputs/outline.ts";
import { Dependency, type Reason } from "./dependency.ts";
import { Edge, type Route } from "./edge.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { injectedReasons } from "./injected-reasons.ts";
import type { PackageNode } from "./package-node.ts";
import { reasonFor } from "./reasons.ts";
import { reusedReasons } from "./reused-reasons.ts";
import type { Arc } from "./vertex.ts";
import type { VirtualNode } from "./virtual-node.ts";

const NO_RULES: readonly DependencyRule[] = [];

/** Everything that one node may depend on. A name gets its literals when something first asks for it. */
export class Dependencies {
  readonly #byName = new Map<string, Dependency>();
  /** The reasons that are not the recipe's: those of compilers and of reused specs. */
  readonly #others = new Map<string, Reason[]>();
  readonly #virtuals: string[];
  readonly #edges = new Map<PackageNode, Edge | null>();
  readonly #changed: Dependency[] = [];
  #isUpdateDue = true;

  constructor(private readonly owner: EncodedPackage) {
    const { problem, outline, node, mayBeBuilt } = owner;
    this.#virtuals = mayBeBuilt ? [...problem.inventory.virtualsIn(outline)] : [];
    if (mayBeBuilt) for (const reason of injectedReasons(owner, this)) this.#addOther(reason);
    if (node.reused !== FALSE) for (const reason of reusedReasons(owner)) this.#addOther(reason);
  }

  /** Those that have their literals. */
  get all(): Iterable<Dependency> {
    return this.#byName.values();
  }

  /** The recipe's rules for a name, encoded or not. */
  #rulesFor(name: string): readonly DependencyRule[] {
    return (this.owner.mayBeBuilt && this.owner.outline.dependencies.get(name)) || NO_RULES;
  }

  /** Whether any rule or reused spec has this very name. */
  mayNeed(name: string): boolean {
    return this.#rulesFor(name).length > 0 || this.#others.has(name);
  }

  named(name: string): Dependency | undefined {
    let dependency = this.#byName.get(name);
    if (dependency === undefined && this.mayNeed(name)) {
      dependency = new Dependency(this.owner, name, this.#rulesFor(name), this.#others.get(name));
      this.#byName.set(name, dependency);
      this.#markChanged(dependency);
    }
    return dependency;
  }

  /** Makes no literal. */
  knownArcTo(child: PackageNode): Arc | undefined {
    return this.#byName.get(child.name)?.arcs.find(({ to }) => to === child);
  }

  /** The virtuals through which the package could become a direct dependency. */
  virtualsFrom(provider: string): readonly string[] {
    const provided = this.owner.problem.inventory.providedBy(provider);
    if (provided.length === 0) return provided;
    const virtuals: string[] = [];
    for (const virtual of this.#virtuals) if (provided.includes(virtual)) virtuals.push(virtual);
    return virtuals;
  }

  /** Whether any condition could make the package a direct dependency. */
  mayUse(name: string): boolean {
    return this.mayNeed(name) || this.virtualsFrom(name).length > 0;
  }

  /** Undefined when nothing can lead there. */
  edgeTo(child: PackageNode): Edge | undefined {
    const known = this.#edges.get(child);
    if (known !== undefined) return known ?? undefined;
    const routes: Route[] = [];
    for (const arc of this.named(child.name)?.arcs ?? [])
      if (arc.to === child) routes.push({ arc, provision: undefined });
    for (const virtual of this.virtualsFrom(child.name)) {
      for (const arc of (this.named(virtual) as Dependency).arcs) {
        const provision = (arc.to as VirtualNode).arcTo(child);
        if (provision) routes.push({ arc, provision });
      }
    }
    const edge =
      routes.length > 0 && child !== this.owner.node
        ? new Edge(this.owner, child, routes)
        : undefined;
    this.#edges.set(child, edge ?? null);
    return edge;
  }

  addNeed(need: Need): void {
    const reason = reasonFor(this.owner, need);
    if (reason.condition === FALSE) return;
    const dependency = this.named(need.name) as Dependency;
    dependency.reasons.push(reason);
    this.#markChanged(dependency);
  }

  /** These rules have other guards now, or none. */
  review(rules: Iterable<Rule>): void {
    for (const rule of rules) {
      const dependency = "name" in rule ? this.#byName.get(rule.name) : undefined;
      if (dependency) this.#markChanged(dependency);
    }
  }

  /** Tells the problem of the edge, once. */
  listEdgeTo(child: PackageNode): void {
    const edge = this.edgeTo(child);
    if (!edge || edge.isListed) return;
    edge.isListed = true;
    this.owner.problem.edges.add(edge);
  }

  encode(): void {
    const { solver } = this.owner.problem;
    for (const [name, reasons] of this.#others)
      if (reasons.some(({ condition }) => !solver.isFixed(not(condition)))) this.named(name);
    this.update();
  }

  /** Writes the clauses of what has changed. Never call it from within a condition. */
  update(): void {
    for (const dependency of this.#changed) {
      dependency.hasChanged = false;
      dependency.update();
    }
    this.#changed.length = 0;
    this.#isUpdateDue = false;
  }

  #markChanged(dependency: Dependency): void {
    if (dependency.hasChanged) return;
    dependency.hasChanged = true;
    this.#changed.push(dependency);
    if (!this.#isUpdateDue) this.#updateSoon();
  }

  #updateSoon(): void {
    this.#isUpdateDue = true;
    this.owner.problem.soon(() => this.update());
  }

  #addOther(reason: Reason): void {
    const { name } = reason;
    if (!this.#others.get(name)?.push(reason)) this.#others.set(name, [reason]);
    if (this.owner.problem.inventory.isVirtual(name) && !this.#virtuals.includes(name))
      this.#virtuals.push(name);
  }
}
