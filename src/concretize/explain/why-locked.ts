/* Why a locked package has no better version. The lockfile holds the rest still, so no solve is needed. */
import { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import type { Version } from "../../spec/version.ts";
import type { SourceLocation } from "../../system/errors.ts";
import { Conditions, isMet } from "../answer/conditions.ts";
import { specsIn, type Inventory, type PackageInfo } from "../inputs/inventory.ts";
import { locationOf } from "../inputs/requirements.ts";
import type { Statement } from "./statement.ts";
import { betterVersions, bestVersionReason, rather, type VersionReason } from "./why.ts";
import { listOf, qualified } from "./wording.ts";

export interface LockedGraph {
  readonly nodes: readonly ConcreteSpec[];
  /** What the manifest asks of the roots that reach the package. */
  readonly requests: readonly { readonly spec: Spec; readonly source?: SourceLocation }[];
}

/** The first rule that would break if the node had this version and all else stayed. */
function obstacleTo(
  version: Version,
  node: ConcreteSpec,
  { nodes, requests }: LockedGraph,
  inventory: Inventory,
): Statement | undefined {
  const { specs } = inventory.inputs;
  const { name } = node;
  const { recipe, requirements } = inventory.packageNamed(name) as PackageInfo;
  const conditions = new Conditions([], new Map());
  const holds = (subject: ConcreteSpec, when: string): boolean =>
    conditions.holds(subject, specs.condition(when)) === true;
  const moved = ConcreteSpec.create({ ...node, version });
  const asked = requests.find(({ spec }) =>
    specsIn(spec).some((part) => part.name === name && !part.versions.contains(version)),
  );
  if (asked) return { text: `You asked for ${asked.spec}`, source: asked.source };
  const broken = requirements.find(
    (requirement) => !isMet(requirement, (spec) => conditions.holds(moved, spec)),
  );
  if (broken) {
    const verb = broken.kind === "conflict" ? "must not have" : "must have";
    return {
      text: `${name} ${verb} ${listOf(broken.members.map(String), "or", 5)}`,
      source: broken.source,
    };
  }
  for (const parent of nodes.filter(({ edges }) =>
    edges.some(({ spec }) => spec.hash === node.hash),
  )) {
    const theirs = inventory.usableRecipe(parent.name);
    const directive = theirs?.dependencies.find(
      ({ spec, when }) =>
        specs.nameIn(spec) === name &&
        !specs.spec(spec).versions.contains(version) &&
        holds(parent, when),
    );
    if (theirs && directive)
      return {
        text: `${parent.name}@${parent.version} needs ${directive.spec}`,
        source: locationOf(theirs, directive),
      };
  }
  for (const directive of recipe.dependencies) {
    const wanted = specs.spec(directive.spec);
    const child = node.edges.find(({ spec }) => spec.name === wanted.name)?.spec;
    if (!child || conditions.holds(child, wanted) !== false || !holds(moved, directive.when))
      continue;
    return {
      text: `${qualified(name, directive.when)} needs ${directive.spec}, and the lockfile has ${child.name}@${child.version}`,
      source: locationOf(recipe, directive),
    };
  }
  const conflict = recipe.conflicts.find(
    ({ spec, when }) =>
      (specs.condition(spec).name ?? name) === name && holds(moved, when) && holds(moved, spec),
  );
  return (
    conflict && {
      text: `${qualified(name, conflict.when)} conflicts with ${conflict.spec}`,
      source: locationOf(recipe, conflict),
    }
  );
}

export function whyLockedVersion(
  inventory: Inventory,
  graph: LockedGraph,
  node: ConcreteSpec,
): VersionReason {
  const { name, version } = node;
  const info = inventory.usablePackage(name);
  if (info === undefined)
    return { summary: `No repository has a recipe for ${name}`, statements: [] };
  const better = betterVersions(info, version);
  if (better.length === 0) return bestVersionReason(info, version);
  const summary = rather(node, better);
  if (node.external)
    return { summary, statements: [{ text: `${name}@${version} is an external` }] };
  const obstacles = better.map((other) => obstacleTo(other, node, graph, inventory));
  const free = better.find((_, index) => obstacles[index] === undefined);
  const statements = [
    ...new Map(obstacles.flatMap((one) => (one ? [[one.text, one] as const] : []))).values(),
  ];
  if (free) {
    statements.push({
      text: `The lockfile keeps ${version}, though no package in it objects to ${free}. \`tspack concretize --upgrade ${name}\` looks for a better version that fits`,
    });
  }
  return { summary, statements };
}
