/* The dependencies of a node that is built. */
import { not } from "../../sat/literal.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import type { Fact } from "../facts.ts";
import type { Reason } from "./dependency.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { impose } from "./impose.ts";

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
