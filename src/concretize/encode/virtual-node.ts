import { FALSE, not, TRUE, type Literal } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import { VersionSet } from "../../spec/version-set.ts";
import { BUILT, Criterion } from "../criteria.ts";
import { providerWeights } from "../inputs/provider-order.ts";
import { asksOnlyForVersion } from "../inputs/unconstrained.ts";
import { FORTRAN_RUNTIME, LANGUAGES } from "../languages.ts";
import { costOfOptions } from "./costs.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { Growing } from "./growing.ts";
import type { PackageNode } from "./package-node.ts";
import type { Problem } from "./problem.ts";
import { encodeVirtualRequirements } from "./requirements.ts";
import type { Arc, Vertex } from "./vertex.ts";

/** One copy of a virtual package, with its choice of provider. */
export class VirtualNode {
  /** Its place among the problem's `vertices`. */
  readonly index: number;
  readonly present: Literal;
  readonly incoming: Arc[] = [];
  /** To its possible providers, the best first. */
  readonly outgoing: Arc<PackageNode>[] = [];
  /** Those that the search has chosen at some time. */
  readonly triedProviders = new Growing<PackageNode>();
  readonly isLanguage: boolean;
  /** For a language: true whenever a node that is built is compiled through it. */
  readonly compilesAnything: Literal;
  readonly weightOf: (provider: string) => number;
  readonly #arcs = new Map<Vertex, Arc<PackageNode>>();
  readonly #provisions = new Map<Spec, Literal>();
  readonly #ranges = new Map<string, { range: VersionSet; literal: Literal }>();

  constructor(
    readonly problem: Problem,
    readonly name: string,
    readonly copy: number,
  ) {
    this.index = problem.vertices.push(this) - 1;
    this.present = problem.solver.newVariable();
    this.isLanguage = LANGUAGES.includes(name);
    this.compilesAnything = this.isLanguage ? problem.solver.newVariable() : FALSE;
    const { shared, policy } = problem.inputs;
    this.weightOf = shared.once("provider weights", name, () => providerWeights(name, policy));
  }

  start(): void {
    const { problem, name, present } = this;
    const { solver, inventory } = problem;
    const group = solver.newExclusiveGroup();
    const names = inventory
      .providersOf(name)
      .filter(
        (provider) =>
          !this.isLanguage || problem.isExplaining || inventory.candidatesOf(provider).length > 0,
      )
      .sort((a, b) => this.weightOf(a) - this.weightOf(b));
    for (const to of names.flatMap((provider) => problem.packagesNamed(provider))) {
      const isChosen = solver.newMember(group);
      // That there is one provider is a fact like any other, which an explanation may have to cite.
      const literal = problem.isExplaining && !this.isLanguage ? solver.newVariable() : isChosen;
      if (literal !== isChosen)
        problem.rule({ kind: "oneProvider", name }, [not(literal), isChosen]);
      const arc = { from: this, to, literal, isListed: false, dependency: undefined };
      this.outgoing.push(arc);
      this.#arcs.set(to, arc);
      to.incoming.push(arc);
      to.provisions.push(arc);
      solver.addClause([not(arc.literal), present]);
      solver.addClause([not(arc.literal), to.present]);
      if (this.isLanguage)
        problem.rule({ kind: "compilerMustExist", name }, [not(arc.literal), to.reused]);
    }
    const options = this.outgoing.map(({ literal }) => literal);
    solver.addClause([not(present), ...options]);
    // Not sooner: a provider may be halfway through its own encoding, and roots are not all known yet.
    problem.soon(() => {
      encodeVirtualRequirements(this);
      problem.choose(present, options);
      this.#charge();
      this.#orderCopies();
      for (const arc of this.outgoing)
        arc.to.whenEncoded((provider) => this.#encodeProvision(arc, provider));
    });
  }

  /** A virtual has nothing to wait for. */
  whenEncoded(run: () => void): void {
    run();
  }

  arcTo(provider: Vertex): Arc<PackageNode> | undefined {
    return this.#arcs.get(provider);
  }

  /** Whether the provider is the package that `spec` names, and satisfies it. For a language only. */
  isProvidedBy(spec: Spec): Literal {
    let literal = this.#provisions.get(spec);
    if (literal === undefined) this.#provisions.set(spec, (literal = this.isProvidedByAny([spec])));
    return literal;
  }

  isProvidedByAny(specs: readonly Spec[]): Literal {
    const { logic, inventory } = this.problem;
    // Most conditions name a compiler that the site lacks.
    if (!specs.some(({ name }) => this.outgoing.some(({ to }) => to.name === name))) return FALSE;
    const matches = this.outgoing.map(({ to }) => {
      const own = specs.filter(({ name }) => name === to.name);
      const verdict = inventory.holdsForCandidates(to.name, own);
      if (verdict !== undefined) return verdict ? TRUE : FALSE;
      return logic.any(own.map((spec) => to.matches(spec)));
    });
    if (matches.every((literal) => literal === TRUE) && matches.length > 0) return TRUE;
    return logic.any(this.outgoing.map(({ literal }, index) => logic.and(literal, matches[index])));
  }

  /** A virtual has a version and nothing else. */
  matches(spec: Spec): Literal {
    return asksOnlyForVersion(spec) ? this.within(spec.versions) : FALSE;
  }

  within(versions: VersionSet): Literal {
    return versions.isAny
      ? TRUE
      : this.problem.logic.any(
          versions
            .toString()
            .split(",")
            .map((text) => this.#inRange(text)),
        );
  }

  /** No versions are declared, so ranges need only agree; intervals that meet in pairs all meet. */
  #inRange(text: string): Literal {
    const known = this.#ranges.get(text);
    if (known) return known.literal;
    const { solver } = this.problem;
    const range = VersionSet.parse(text);
    const literal = solver.newVariable();
    for (const other of this.#ranges.values()) {
      if (!range.intersects(other.range)) solver.addClause([not(literal), not(other.literal)]);
      if (range.satisfies(other.range)) solver.addClause([not(literal), other.literal]);
      if (other.range.satisfies(range)) solver.addClause([literal, not(other.literal)]);
    }
    this.#ranges.set(text, { range, literal });
    return literal;
  }

  /** Copies of a language are interchangeable, so only the order with the better provider first is tried. */
  #orderCopies(): void {
    const { problem } = this;
    if (!this.isLanguage || this.copy === 0) return;
    const previous = problem.virtualsNamed(this.name)[this.copy - 1];
    const earlier = previous.outgoing.map(({ literal }) => literal);
    this.outgoing.forEach(({ literal }, index) =>
      problem.solver.addClause([not(literal), ...earlier.slice(0, index)]),
    );
  }

  #charge(): void {
    const { problem } = this;
    const others = this.name === FORTRAN_RUNTIME ? Criterion.runtimeProviders : Criterion.providers;
    const priority = this.isLanguage ? Criterion.compilers : others;
    for (const offset of [BUILT, 0]) {
      const options = this.outgoing.flatMap(({ to, literal }) =>
        to.buckets.flatMap(([own, guard]) =>
          own === offset ? { when: [literal, guard], weight: this.weightOf(to.name) } : [],
        ),
      );
      problem.charge(this, priority + offset, costOfOptions(problem.logic, options));
    }
  }

  #encodeProvision(arc: Arc, { node, info }: EncodedPackage): void {
    const { problem, name } = this;
    const { specs } = problem.inputs;
    const fact = { kind: "provides", name: node.name, subject: name } as const;
    const conditions = info.recipe.provides
      .filter(({ spec }) => specs.nameIn(spec) === name)
      .map(({ spec, when }) => {
        const condition = node.matches(specs.condition(when));
        problem.rule(fact, [
          not(arc.literal),
          not(condition),
          this.within(specs.spec(spec).versions),
        ]);
        return condition;
      });
    problem.rule(fact, [not(arc.literal), ...conditions]);
    problem.solver.whenTrue(arc.literal, () => {
      problem.listArc(arc);
      this.triedProviders.add(node);
    });
    const isRequested = (provider: PackageNode): Literal =>
      problem.namedRoots.get(provider) ?? FALSE;
    if (isRequested(node) === FALSE || this.isLanguage || this.copy > 0) return;
    const byRoots = this.outgoing.map(({ to, literal }) =>
      problem.logic.and(literal, isRequested(to)),
    );
    problem.rule({ kind: "rootProvides", name: node.name, subject: name }, [
      not(isRequested(node)),
      not(this.present),
      not(problem.logic.any(conditions)),
      ...byRoots,
    ]);
  }
}
