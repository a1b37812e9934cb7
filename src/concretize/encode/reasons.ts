/* The three sources of a node's dependencies. */
import { not, TRUE, type Literal } from "../../sat/literal.ts";
import type { ConcreteEdge } from "../../spec/concrete-spec.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import type { Fact } from "../facts.ts";
import { isBuildOnly } from "../inputs/inventory.ts";
import type { Reason } from "./dependency.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { impose } from "./impose.ts";
import { PackageNode } from "./package-node.ts";
import type { Candidate } from "./reuse.ts";

export interface NamedReason extends Reason {
  readonly name: string;
}

function ruleReason(
  owner: EncodedPackage,
  fact: Fact,
  { spec, when }: { readonly spec: string; readonly when: string },
  types: readonly DependencyType[],
): NamedReason {
  const { node, problem } = owner;
  const { specs } = problem.setting;
  const name = specs.nameIn(spec);
  return {
    name,
    types,
    asksAboutEdges: /[%^]/.test(when),
    condition: () =>
      when === "" ? node.built : problem.logic.and(node.built, owner.meets(specs.condition(when))),
    require: (condition, active) => problem.rule(fact, [not(condition), active]),
    constrain(arc, condition) {
      if (spec === name) return;
      const literal =
        arc.literal === arc.dependency?.active
          ? condition
          : problem.logic.and(condition, arc.literal);
      impose(arc.to, specs.spec(spec), fact, { literal, owner: node }, "dependent");
    },
  };
}

export function declaredReasons(owner: EncodedPackage): NamedReason[] {
  const { name } = owner.node;
  const { tests, roots } = owner.problem.inventory.request;
  const isTested =
    tests === "all" || (tests === "root" && roots.some((root) => root.name === name));
  const reasons: NamedReason[] = [];
  for (const subject of owner.info.recipe.dependencies) {
    const types =
      isTested || !subject.types.includes("test")
        ? subject.types
        : subject.types.filter((type) => type !== "test");
    if (types.length > 0)
      reasons.push(ruleReason(owner, { kind: "dependency", name, subject }, subject, types));
  }
  return reasons;
}

/** What the compilers that the node may use would add to it: their runtimes, libc and the wrapper. */
export function injectedReasons(
  owner: EncodedPackage,
  mayUse: (compiler: string) => boolean,
): NamedReason[] {
  const reasons = new Map<string, NamedReason>();
  for (const { spec, rules } of owner.problem.setting.compilers) {
    if (!mayUse(spec.name)) continue;
    for (const subject of rules) {
      if (subject.kind !== "dependency") continue;
      // Several versions of one compiler repeat most rules.
      const key = `${subject.spec} ${subject.when}`;
      if (reasons.has(key)) continue;
      const reason = ruleReason(owner, { kind: "injected", name: spec.name, subject }, subject, [
        subject.type,
      ]);
      if (reason.name !== owner.node.name) reasons.set(key, reason);
    }
  }
  return [...reasons.values()];
}

/** A compiler that is only run leaves the graph free to use other builds of its libraries. */
function isLinkedTo(node: PackageNode): Literal {
  const { solver, edges } = node.problem;
  const linked = solver.newVariable();
  edges.observe((edge) => {
    if (edge.child === node) solver.addClause([not(edge.hasType("link")), linked]);
  });
  return linked;
}

function reusedReason(
  { node, problem }: EncodedPackage,
  name: string,
  uses: readonly { candidate: Candidate; edge: ConcreteEdge }[],
  counts: () => Literal,
): NamedReason {
  const { logic, solver } = problem;
  const pin = (
    child: PackageNode,
    guards: readonly Literal[],
    { candidate, edge }: (typeof uses)[number],
  ): void =>
    child.whenEncoded(({ reuse }) =>
      problem.rule({ kind: "reusedDependencies", name: node.name, subject: candidate.spec }, [
        not(candidate.literal),
        ...guards.map(not),
        reuse.is(edge.spec.hash),
      ]),
    );
  return {
    name,
    types: uses[0].edge.types.filter((type) => type !== "build"),
    asksAboutEdges: false,
    condition: () => logic.and(logic.any(uses.map(({ candidate }) => candidate.literal)), counts()),
    require: (condition, active) => solver.addClause([not(condition), active]),
    constrain({ to, literal }) {
      for (const use of uses) {
        if (to instanceof PackageNode) {
          pin(to, [literal], use);
          continue;
        }
        const provisions = to.outgoing.filter((arc) => arc.to.name === use.edge.spec.name);
        solver.addClause([
          not(use.candidate.literal),
          not(literal),
          ...provisions.map((arc) => arc.literal),
        ]);
        for (const provision of provisions) pin(provision.to, [literal, provision.literal], use);
      }
    },
  };
}

/** A reused spec keeps what it links to and runs. Its build tools and runtimes are no part of the solve. */
export function reusedReasons(owner: EncodedPackage): NamedReason[] {
  const { inventory, setting } = owner.problem;
  const groups = new Map<
    string,
    { name: string; uses: { candidate: Candidate; edge: ConcreteEdge }[] }
  >();
  for (const candidate of owner.reuse.candidates) {
    for (const edge of candidate.spec.edges) {
      if (isBuildOnly(edge) || inventory.isRuntimeEdge(edge)) continue;
      const virtuals = edge.virtuals.filter((virtual) =>
        setting.catalog.providersOf(virtual).includes(edge.spec.name),
      );
      for (const name of virtuals.length > 0 ? virtuals : [edge.spec.name]) {
        const key = `${name} ${edge.types.join()}`;
        const group = groups.get(key) ?? { name, uses: [] };
        group.uses.push({ candidate, edge });
        groups.set(key, group);
      }
    }
  }
  const isCompiler = owner.info.recipe.tags.includes("compiler");
  let linked: Literal | undefined;
  const counts = (): Literal => (isCompiler ? (linked ??= isLinkedTo(owner.node)) : TRUE);
  return [...groups.values()].map(({ name, uses }) => reusedReason(owner, name, uses, counts));
}
