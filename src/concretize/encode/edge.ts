import { holds, TRUE, wasTrue, type Literal, type Model } from "../../sat/literal.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { PackageNode } from "./package-node.ts";
import type { Arc } from "./vertex.ts";

/** A way from one package to another: an arc straight there, or to a virtual that it provides. */
export interface Route {
  readonly arc: Arc;
  readonly provision?: Arc;
}

const isTaken = (model: Model, { arc, provision }: Route): boolean =>
  holds(model, arc.literal) && (provision === undefined || holds(model, provision.literal));

/** The possible edge between two packages, by whichever routes. */
export class Edge {
  readonly #literals = new Map<unknown, Literal>();

  constructor(
    readonly parent: EncodedPackage,
    readonly child: PackageNode,
    readonly routes: readonly Route[],
  ) {}

  get literal(): Literal {
    return this.#anyRoute(TRUE, () => TRUE);
  }

  hasType(types: readonly DependencyType[] | DependencyType): Literal {
    return this.#anyRoute(types, ({ arc }) => arc.dependency?.hasType(types));
  }

  provides(virtual: string): Literal {
    return this.#anyRoute(`=${virtual}`, ({ arc, provision }) =>
      provision && arc.to.name === virtual ? TRUE : undefined,
    );
  }

  mayProvide(virtual: string): boolean {
    return this.routes.some(({ arc, provision }) => provision && arc.to.name === virtual);
  }

  routesIn(model: Model): Route[] {
    return this.routes.filter((route) => isTaken(model, route));
  }

  isIn(model: Model): boolean {
    for (const route of this.routes) if (isTaken(model, route)) return true;
    return false;
  }

  typesIn(model: Model): DependencyType[] {
    const found: DependencyType[] = [];
    for (const { arc } of this.routesIn(model)) {
      for (const { condition, types } of arc.dependency?.reasons ?? []) {
        if (!wasTrue(model, condition)) continue;
        for (const type of types) if (!found.includes(type)) found.push(type);
      }
    }
    return found;
  }

  #anyRoute(key: unknown, condition: (route: Route) => Literal | undefined): Literal {
    let literal = this.#literals.get(key);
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
