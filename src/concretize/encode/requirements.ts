import { FALSE, not, TRUE, type Literal } from "../../sat/literal.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { LINK, RUN } from "../../spec/type-set.ts";
import { Criterion } from "../criteria.ts";
import type { Requirement } from "../inputs/policy.ts";
import { costOfOptions, guarded, type Cost } from "./costs.ts";
import { Flow } from "./flow.ts";
import { credit } from "./impose.ts";
import type { PackageNode } from "./package-node.ts";
import type { Problem } from "./problem.ts";
import type { Vertex } from "./vertex.ts";
import type { VirtualNode } from "./virtual-node.ts";

/** The place of the first member that holds. A preference or conflict has a last one that always does. */
function weightOf(
  problem: Problem,
  { kind }: Requirement,
  active: Literal,
  members: readonly Literal[],
  step = 1,
): Cost | undefined {
  const choices = kind === "prefer" || kind === "conflict" ? [...members, TRUE] : members;
  return costOfOptions(
    problem.logic,
    choices.map((member, index) => ({
      when: [active, member, ...choices.slice(0, index).map(not)],
      weight: index * step,
    })),
  );
}

/** Adds the hard part of a requirement, given the literal of each member. */
function enforce(
  vertex: Vertex,
  requirement: Requirement,
  active: Literal,
  members: readonly Literal[],
): void {
  const { problem, name } = vertex;
  const fact = { kind: "requirement", name, subject: requirement } as const;
  if (requirement.kind === "conflict") return problem.rule(fact, [not(active), not(members[0])]);
  if (members.length > 1 || requirement.kind === "prefer") problem.choose(active, members);
  if (requirement.kind === "prefer") return;
  problem.rule(fact, [not(active), ...members]);
  if (requirement.kind === "any_of") return;
  members.forEach((member, index) => {
    for (const other of members.slice(0, index))
      problem.rule(fact, [not(active), not(member), not(other)]);
  });
}

/** A member that holds counts as having been asked for. */
function creditMember(
  vertex: Vertex,
  member: Spec,
  active: Literal,
  holds: Literal,
  owner?: Vertex,
): void {
  credit(
    vertex,
    member,
    { literal: vertex.problem.logic.and(active, holds), ground: active, owner },
    "requirement",
  );
}

export function appliesTo(node: PackageNode, { when, below }: Requirement): Literal {
  const { problem } = node;
  const own = when ? problem.logic.and(node.present, node.matches(when)) : node.present;
  if (below === undefined) return own;
  const loaded = new Flow(problem, LINK | RUN).spread();
  for (const dependent of problem.verticesNamed(below.name ?? ""))
    loaded.addSource(dependent, dependent.matches(below));
  return problem.logic.and(own, loaded.demand(node));
}

export function encodeRequirement(
  node: PackageNode,
  requirement: Requirement,
  active: Literal,
  step?: number,
): void {
  if (active === FALSE) return;
  const { problem } = node;
  const members = requirement.members.map((member) => node.matches(member));
  // Such as a target that leaves no choice.
  if (members.length === 1 && members[0] === TRUE && requirement.kind === "one_of")
    return creditMember(node, requirement.members[0], active, TRUE);
  enforce(node, requirement, active, members);
  problem.charge(
    node,
    Criterion.requirements,
    weightOf(problem, requirement, active, members, step),
  );
  if (requirement.kind === "conflict") return;
  requirement.members.forEach((member, index) =>
    creditMember(node, member, active, members[index]),
  );
}

/** A spec in a virtual's requirement names a provider, or else speaks of the virtual or of any provider. */
function matchProvider(virtual: VirtualNode, spec: Spec, active?: Literal): Literal {
  const { logic } = virtual.problem;
  if (spec.name === virtual.name) return virtual.matches(spec);
  const arcs = virtual.outgoing.filter(
    ({ to }) => spec.name === undefined || to.name === spec.name,
  );
  const options = arcs.map(({ to, literal }) => {
    const holds = logic.and(literal, to.matches(spec));
    if (active !== undefined) creditMember(to, spec, logic.and(active, literal), holds, virtual);
    return holds;
  });
  return logic.any(options);
}

/** A reused node's compiler is no part of the graph, yet it is held to the language's requirements. */
function encodeForReused(language: string, requirement: Requirement, node: PackageNode): void {
  const { problem, encoded } = node;
  if (!encoded || node.reused === FALSE) return;
  const compiledBy = (wanted: Spec | undefined): Literal =>
    encoded.reuse.where((spec: ConcreteSpec) => {
      const compiler = spec.compilerFor(language);
      return (
        compiler !== undefined &&
        (!wanted || wanted.name === language || compiler.satisfies(wanted))
      );
    });
  const active = compiledBy(requirement.when);
  if (active === FALSE) return;
  const members = requirement.members.map(compiledBy);
  enforce(node, requirement, active, members);
  problem.charge(node, Criterion.requirements, weightOf(problem, requirement, active, members));
}

export function encodeVirtualRequirements(virtual: VirtualNode): void {
  const { problem, name } = virtual;
  for (const requirement of problem.inputs.policy.requirementsOnVirtual(name)) {
    const active = problem.logic.and(
      virtual.present,
      requirement.when ? matchProvider(virtual, requirement.when) : TRUE,
    );
    const members = requirement.members.map((member) =>
      matchProvider(virtual, member, requirement.kind === "conflict" ? undefined : active),
    );
    enforce(virtual, requirement, active, members);
    const weight = weightOf(problem, requirement, active, members);
    if (!virtual.isLanguage) {
      problem.charge(virtual, Criterion.requirements, weight);
      continue;
    }
    // For a language it counts once for each node compiled.
    problem.arcs.observe(({ from, to, literal }) => {
      if (to === virtual)
        problem.charge(from, Criterion.requirements, guarded(problem.logic, weight, [literal]));
    });
    if (virtual.copy === 0)
      problem.encodedNodes.observe((node) => encodeForReused(name, requirement, node));
  }
}
