import { FALSE, holds, not, TRUE, type Literal, type Model } from "../../sat/literal.ts";
import type { ConcreteEdge } from "../../spec/concrete-spec.ts";
import { typesIn, type TypeSet } from "../../spec/type-set.ts";
import type { Fact } from "../facts.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { PackageNode } from "./package-node.ts";
import type { Arc } from "./vertex.ts";
import type { VirtualNode } from "./virtual-node.ts";

/** A way from one package to another: an arc straight there, or to a virtual that it provides. */
export interface Route {
  readonly arc: Arc;
  readonly provision?: Arc;
}

const isTaken = (model: Model, { arc, provision }: Route): boolean =>
  holds(model, arc.literal) && (provision === undefined || holds(model, provision.literal));

/** The possible edge between two packages, by whichever routes. */
export class Edge {
  /** Whether it is among the problem's `edges`. */
  isListed = false;
  #literals: Map<unknown, Literal> | undefined;

  constructor(
    readonly parent: EncodedPackage,
    readonly child: PackageNode,
    readonly routes: readonly Route[],
  ) {}

  get literal(): Literal {
    const { arc, provision } = this.routes[0];
    return this.routes.length === 1 && !provision ? arc.literal : this.#anyRoute(TRUE, () => TRUE);
  }

  hasType(types: TypeSet): Literal {
    return this.#anyRoute(types, ({ arc }) => arc.dependency?.hasType(types));
  }

  provides(virtual: string): Literal {
    return this.#anyRoute(virtual, ({ arc, provision }) =>
      provision && arc.to.name === virtual ? TRUE : undefined,
    );
  }

  mayProvide(virtual: string): boolean {
    return this.routes.some(({ arc, provision }) => provision && arc.to.name === virtual);
  }

  /** Because of `fact`: if this edge provides `one` and the parent needs `other`, it provides that too. */
  requireAlong(fact: Fact, one: string, other: string, unless: readonly Literal[] = []): void {
    const { problem, dependencies } = this.parent;
    for (const { arc, provision } of this.routes) {
      if (!provision || arc.to.name !== one) continue;
      for (const { literal, to } of dependencies.named(other)?.arcs ?? []) {
        const provides = (to as VirtualNode).arcTo(this.child)?.literal ?? FALSE;
        problem.rule(fact, [
          not(arc.literal),
          not(provision.literal),
          not(literal),
          provides,
          ...unless,
        ]);
      }
    }
  }

  routesIn(model: Model): Route[] {
    return this.routes.filter((route) => isTaken(model, route));
  }

  isIn(model: Model): boolean {
    for (let index = 0; index < this.routes.length; index++)
      if (isTaken(model, this.routes[index])) return true;
    return false;
  }

  /** What a concrete spec says of the edge. */
  kindIn(model: Model): Pick<ConcreteEdge, "types" | "virtuals"> {
    let types = 0;
    const virtuals: string[] = [];
    for (let index = 0; index < this.routes.length; index++) {
      const route = this.routes[index];
      if (!isTaken(model, route)) continue;
      types |= route.arc.dependency?.typesIn(model) ?? 0;
      if (route.provision) virtuals.push(route.arc.to.name);
    }
    return { types: typesIn(types), virtuals };
  }

  #anyRoute(key: unknown, condition: (route: Route) => Literal | undefined): Literal {
    let literal = (this.#literals ??= new Map<unknown, Literal>()).get(key);
    if (literal !== undefined) return literal;
    const { logic } = this.parent.problem;
    const options: Literal[] = [];
    for (const route of this.routes) {
      const extra = condition(route);
      if (extra === undefined) continue;
      const taken = logic.and(route.arc.literal, route.provision?.literal ?? TRUE);
      options.push(extra === route.arc.dependency?.active ? taken : logic.and(taken, extra));
    }
    this.#literals.set(key, (literal = logic.any(options)));
    return literal;
  }
}
