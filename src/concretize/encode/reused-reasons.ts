/* The dependencies of a node that is reused. */
import { not, TRUE, type Literal } from "../../sat/literal.ts";
import type { ConcreteEdge } from "../../spec/concrete-spec.ts";
import { LINK, NOT_BUILD, typeSetOf } from "../../spec/type-set.ts";
import { isBuildOnly } from "../inputs/inventory.ts";
import { replacementConditions } from "../inputs/splice-rules.ts";
import { Reason, type Dependency } from "./dependency.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { providesAll } from "./match.ts";
import { PackageNode } from "./package-node.ts";
import type { Candidate } from "./reuse.ts";
import type { VirtualNode } from "./virtual-node.ts";

/** One edge of one candidate. */
interface Use {
  readonly candidate: Candidate;
  readonly edge: ConcreteEdge;
  /** Those of the edge that its package still provides. */
  readonly virtuals: readonly string[];
}

/** A compiler that is only run leaves the graph free to use other builds of its libraries. */
function isLinkedTo(node: PackageNode): Literal {
  const { solver, edges } = node.problem;
  const linked = solver.newVariable();
  edges.observe((edge) => {
    if (edge.child === node) solver.addClause([not(edge.hasType(LINK)), linked]);
  });
  return linked;
}

/** Under `guards`, the child is the spec that the edge leads to, or is spliced in for it. */
function pinPackage(
  { node, problem, splices }: EncodedPackage,
  { candidate, edge }: Use,
  child: PackageNode,
  guards: readonly Literal[],
): void {
  child.whenEncoded((encoded) => {
    const unless = [not(candidate.literal), ...guards.map(not)];
    const isSame = encoded.reuse.is(edge.spec.hash);
    const fact = { kind: "reusedDependencies", name: node.name, subject: candidate.spec } as const;
    if (!problem.inputs.policy.splicesAutomatically) return problem.rule(fact, [...unless, isSame]);
    problem.rule(fact, [...unless, isSame, encoded.splices.canReplace(edge.spec)]);
    problem.rule(fact, [...unless, isSame, splices.rewired]);
    problem.rule(fact, [...unless, not(encoded.splices.rewired), splices.rewired]);
  });
}

function pinProvider(owner: EncodedPackage, use: Use, virtual: VirtualNode, arc: Literal): void {
  const { problem } = owner;
  const { solver, inventory, inputs } = problem;
  const old = use.edge.spec;
  const mayReplace = (name: string): boolean =>
    inputs.policy.splicesAutomatically &&
    replacementConditions(inventory.usableRecipe(name), old, inputs).length > 0;
  const provisions = virtual.outgoing.filter(
    ({ to }) => to.name === old.name || mayReplace(to.name),
  );
  const unless = [not(use.candidate.literal), not(arc)];
  solver.addClause([...unless, ...provisions.map(({ literal }) => literal)]);
  for (const { to, literal } of provisions) {
    pinPackage(owner, use, to, [arc, literal]);
    // The paths of one package cannot be shared out among several.
    if (to.name !== old.name)
      solver.addClause([...unless, not(literal), providesAll(problem, to, use.virtuals)]);
  }
}

class ReusedReason extends Reason {
  readonly asksAboutEdges = false;

  constructor(
    private readonly owner: EncodedPackage,
    name: string,
    private readonly uses: readonly Use[],
    private readonly counts: () => Literal,
  ) {
    super(name, typeSetOf(uses[0].edge.types) & NOT_BUILD);
  }

  encode({ active, arcs }: Dependency): void {
    const { owner } = this;
    owner.problem.solver.addImplication(this.condition, active);
    for (const { to, literal } of arcs) {
      for (const use of this.uses) {
        if (to instanceof PackageNode) pinPackage(owner, use, to, [literal]);
        else pinProvider(owner, use, to, literal);
      }
    }
  }

  protected encodeCondition(): Literal {
    const { logic } = this.owner.problem;
    return logic.and(logic.any(this.uses.map(({ candidate }) => candidate.literal)), this.counts());
  }
}

/** A reused spec keeps what it links to and runs. Its build tools and runtimes are no part of the solve. */
export function reusedReasons(owner: EncodedPackage): Reason[] {
  const { inventory, inputs } = owner.problem;
  const groups = new Map<string, { name: string; uses: Use[] }>();
  for (const candidate of owner.reuse.candidates) {
    for (const edge of candidate.spec.edges) {
      if (isBuildOnly(edge) || inventory.isRuntimeEdge(edge)) continue;
      const virtuals = edge.virtuals.filter((virtual) =>
        inputs.catalog.providersOf(virtual).includes(edge.spec.name),
      );
      for (const name of virtuals.length > 0 ? virtuals : [edge.spec.name]) {
        const key = `${name} ${edge.types.join()}`;
        const group = groups.get(key) ?? { name, uses: [] };
        group.uses.push({ candidate, edge, virtuals });
        groups.set(key, group);
      }
    }
  }
  const isCompiler = owner.info.recipe.tags.includes("compiler");
  let linked: Literal | undefined;
  const counts = (): Literal => (isCompiler ? (linked ??= isLinkedTo(owner.node)) : TRUE);
  return [...groups.values()].map(({ name, uses }) => new ReusedReason(owner, name, uses, counts));
}
