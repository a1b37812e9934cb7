import { not, type Literal } from "../../sat/literal.ts";
import { VirtualNode } from "./virtual-node.ts";
import { Dependency } from "./dependency.ts";
import { Edge, type Route } from "./edge.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { PackageNode } from "./package-node.ts";
import { declaredReasons, injectedReasons, type NamedReason } from "./reasons.ts";
import { reusedReasons } from "./reused-reasons.ts";

/** Everything that one node may depend on. */
export class Dependencies {
  readonly #byName = new Map<string, Dependency>();
  readonly #virtuals: Dependency[] = [];
  readonly #edges = new Map<PackageNode, Edge | undefined>();

  constructor(private readonly owner: EncodedPackage) {
    if (owner.mayBeBuilt) {
      this.#addAll(declaredReasons(owner));
      this.#addAll(injectedReasons(owner, (compiler) => this.mayUse(compiler)));
    }
    this.#addAll(reusedReasons(owner));
  }

  get all(): Iterable<Dependency> {
    return this.#byName.values();
  }

  named(name: string): Dependency | undefined {
    return this.#byName.get(name);
  }

  /** Whether any condition could make the package a direct dependency. */
  mayUse(name: string): boolean {
    const { catalog } = this.owner.problem.setting;
    return (
      this.#byName.has(name) ||
      this.#virtuals.some((virtual) => catalog.providersOf(virtual.name).includes(name))
    );
  }

  /** Undefined when nothing can lead there. */
  edgeTo(child: PackageNode): Edge | undefined {
    if (this.#edges.has(child)) return this.#edges.get(child);
    const routes: Route[] = [];
    for (const arc of this.#byName.get(child.name)?.arcs ?? [])
      if (arc.to === child) routes.push({ arc });
    for (const { arcs } of this.#virtuals) {
      for (const arc of arcs) {
        const provision = (arc.to as VirtualNode).arcTo(child);
        if (provision) routes.push({ arc, provision });
      }
    }
    const edge =
      routes.length > 0 && child !== this.owner.node
        ? new Edge(this.owner, child, routes)
        : undefined;
    this.#edges.set(child, edge);
    return edge;
  }

  encode(): void {
    const { node, problem } = this.owner;
    for (const dependency of this.#byName.values()) dependency.encode();
    const children = new Set<PackageNode>();
    for (const { to, literal } of node.outgoing) {
      if (!(to instanceof VirtualNode)) children.add(to);
      else
        for (const provision of to.outgoing)
          this.#addProvider(children, provision.to, [literal, provision.literal]);
    }
    for (const child of children)
      child.whenEncoded(() => problem.edges.add(this.edgeTo(child) as Edge));
  }

  #addProvider(children: Set<PackageNode>, provider: PackageNode, route: readonly Literal[]): void {
    const { node, problem } = this.owner;
    if (provider !== node) children.add(provider);
    else
      problem.rule(
        { kind: "cycle", name: node.name, subject: `${node.name} → ${node.name}` },
        route.map(not),
      );
  }

  #addAll(reasons: readonly NamedReason[]): void {
    const { node, problem } = this.owner;
    for (const reason of reasons) {
      let dependency = this.#byName.get(reason.name);
      if (dependency === undefined) {
        this.#byName.set(reason.name, (dependency = new Dependency(node, reason.name)));
        if (problem.inventory.isVirtual(reason.name)) this.#virtuals.push(dependency);
      }
      dependency.reasons.push(reason);
    }
  }
}
