import { FALSE, not, type Literal } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import { Criterion } from "../criteria.ts";
import type { PackageInfo } from "../inputs/inventory.ts";
import type { Outline } from "../inputs/outline.ts";
import { Architecture } from "./architecture.ts";
import { costOfOptions } from "./costs.ts";
import { Dependencies } from "./dependencies.ts";
import { Flags } from "./flags.ts";
import { matchSpec } from "./match.ts";
import type { PackageNode } from "./package-node.ts";
import type { Problem } from "./problem.ts";
import { appliesTo, encodeRequirement } from "./requirements.ts";
import { Reuse } from "./reuse.ts";
import { Rules } from "./rules.ts";
import { Splices } from "./splices.ts";
import { Variants } from "./variants.ts";
import { Versions } from "./versions.ts";

/** The literals for everything that can be decided about one node. */
export class EncodedPackage {
  readonly problem: Problem;
  readonly outline: Outline;
  /** If not, the rules that bind only a build are left out. An explanation needs them all. */
  readonly mayBeBuilt: boolean;
  readonly rules: Rules;
  readonly reuse: Reuse;
  readonly splices: Splices;
  readonly versions: Versions;
  readonly architecture: Architecture;
  readonly variants: Variants;
  readonly flags: Flags;
  readonly dependencies: Dependencies;
  readonly #conditions = new Map<Spec, Literal>();

  constructor(
    readonly node: PackageNode,
    readonly info: PackageInfo,
  ) {
    const problem = (this.problem = node.problem);
    this.outline = problem.inventory.outlineOf(info.recipe, problem.isExplaining);
    this.mayBeBuilt =
      !problem.solver.isFixed(not(node.built)) &&
      (!info.policy.unbuildable || problem.isExplaining);
    this.rules = new Rules(this);
    this.reuse = new Reuse(this);
    this.splices = new Splices(this);
    this.versions = new Versions(this);
    this.architecture = new Architecture(this);
    this.variants = new Variants(this);
    this.flags = new Flags(this);
    this.dependencies = new Dependencies(this);
  }

  /** For `PackageNode.matches`, which remembers the answer. */
  match(spec: Spec): Literal {
    return matchSpec(this, spec);
  }

  /** Under `active`, it costs `weight` not to satisfy `preferred`. */
  prefer(preferred: Spec, active: Literal, weight: number): void {
    encodeRequirement(this.node, { kind: "prefer", members: [preferred] }, active, weight);
  }

  /** Whether the node, if it is built, satisfies a recipe's condition. */
  meets(condition: Spec): Literal {
    if (condition.edges.length === 0 || this.node.reused === FALSE)
      return this.node.matches(condition);
    const literal = this.#conditions.get(condition) ?? matchSpec(this, condition, true);
    this.#conditions.set(condition, literal);
    return literal;
  }

  /** Apart from the constructor, since any rule's condition may ask about any part. */
  encodeRules(): void {
    const { node, problem, info } = this;
    // The order here is the order in which the search decides.
    for (const requirement of info.requirements)
      encodeRequirement(node, requirement, appliesTo(node, requirement));
    this.reuse.encode();
    this.splices.encode();
    this.versions.encode();
    this.architecture.encode();
    this.rules.encode();
    // When the rules have named the values that they care about, and before any guard is read.
    this.variants.encode();
    this.dependencies.encode();
    if (info.policy.unbuildable)
      problem.rule({ kind: "unbuildable", name: node.name }, [not(node.built)]);
    if (node.isRuntime) return;
    problem.charge(
      node,
      Criterion.builds,
      costOfOptions(problem.logic, [{ when: [node.built], weight: 1 }]),
    );
  }
}
