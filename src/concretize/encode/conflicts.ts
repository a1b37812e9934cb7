import type { ConflictDeclaration } from "../../recipe/metadata.ts";
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import type { ConflictRule } from "../inputs/outline.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { PackageNode } from "./package-node.ts";
import { unification } from "./unification.ts";

/** A conflict that names another package holds wherever the two would be loaded together. */
function encodeAcrossPackages(
  { node, problem }: EncodedPackage,
  subject: ConflictDeclaration,
  spec: Spec,
  when: Literal,
): void {
  const { logic, solver } = problem;
  for (const other of problem.verticesNamed(spec.name ?? "")) {
    other.whenEncoded(() => {
      const both = logic.all([node.built, when, other.present, other.matches(spec)]);
      solver.whenTrue(both, () => {
        problem.part(unification).observe((set) => {
          problem.rule({ kind: "conflict", name: node.name, subject }, [
            not(both),
            not(set.at(node)),
            not(set.at(other)),
          ]);
        });
      });
    });
  }
}

/** A package that the spec asks about and that the search has not wanted so far. */
function awaited({ problem, dependencies }: EncodedPackage, spec: Spec): PackageNode | undefined {
  for (const { spec: child, when } of spec.edges) {
    if (when || child.name === undefined || !dependencies.mayNeed(child.name)) continue;
    const [first] = problem.verticesNamed(child.name);
    if (first instanceof PackageNode && !first.encoded) return first;
  }
  return undefined;
}

/** A recipe's conflicts bind only what is built: a reused spec has shown that it works. */
export function encodeConflict(owner: EncodedPackage, rule: ConflictRule): void {
  const { node, problem } = owner;
  const { specs } = problem.inputs;
  const { conflict: subject, condition: when } = rule;
  // Most conflicts are about a GPU toolkit that never enters the graph.
  const spec = awaited(owner, when) ? undefined : specs.condition(subject.spec);
  const missing = awaited(owner, spec ?? when);
  if (missing || !spec) return missing?.whenEncoded(() => encodeConflict(owner, rule));
  if (spec.name !== undefined && spec.name !== node.name) {
    return encodeAcrossPackages(owner, subject, spec, node.matches(when));
  }
  const matches = owner.meets(spec);
  if (matches === FALSE) return;
  problem.rule({ kind: "conflict", name: node.name, subject }, [
    not(node.built),
    not(matches),
    not(owner.meets(when)),
  ]);
}
