/* Why a package is in a solved graph, and why it has no better version. */
import type { Costs } from "../../sat/objective.ts";
import type { ConcreteEdge, ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import { VersionSet } from "../../spec/version-set.ts";
import type { Version } from "../../spec/version.ts";
import { describePriority, PRIORITIES } from "../criteria.ts";
import { Inventory, type PackageInfo } from "../inputs/inventory.ts";
import { locationOf } from "../inputs/requirements.ts";
import { solve, type Answer, type SolveOptions } from "../solve.ts";
import { describeDeclaredEdge, purposeOf } from "./describe-edge.ts";
import { explainConflict, type ExplainOptions } from "./refusal.ts";
import type { Statement } from "./statement.ts";
import { listOf } from "./wording.ts";

export interface Presence {
  /** A shortest chain of dependencies from the root. */
  readonly chain: Statement[];
  /** The other packages that depend on it directly. */
  readonly otherDependents: string[];
}

export interface VersionReason {
  readonly summary: string;
  readonly statements: Statement[];
}

function describeEdge(inventory: Inventory, parent: ConcreteSpec, edge: ConcreteEdge): Statement {
  const { name } = edge.spec;
  const reason =
    parent.recorded && !inventory.runtimes.has(name)
      ? "as it was recorded"
      : "because of its compiler";
  return (
    describeDeclaredEdge(inventory.inputs, parent, edge) ?? {
      text: `${parent.name} needs ${name}${purposeOf(edge)}, ${reason}`,
    }
  );
}

export function whyPresent(inventory: Inventory, root: ConcreteSpec, node: ConcreteSpec): Presence {
  const paths = new Map<ConcreteSpec, [ConcreteSpec, ConcreteEdge][]>([[root, []]]);
  const dependents = new Set<string>();
  for (const [parent, path] of paths) {
    for (const edge of parent.edges) {
      if (!paths.has(edge.spec)) paths.set(edge.spec, [...path, [parent, edge]]);
      else if (edge.spec === node) dependents.add(parent.name);
    }
  }
  const chain = (paths.get(node) ?? []).map(([parent, edge]) =>
    describeEdge(inventory, parent, edge),
  );
  return { chain, otherDependents: [...dependents].sort() };
}

/** Why the order of preference puts this version above a newer one. */
function whyPreferred({ recipe, policy, versions }: PackageInfo, version: Version): Statement[] {
  const newer = versions.entries
    .filter((entry) => entry.declaration && entry.version.compare(version) > 0)
    .reverse();
  const release = newer.find(
    (entry) => !entry.version.isDevelop && !entry.version.isPrerelease && entry.isListed,
  );
  if (release === undefined) {
    const names = listOf(
      newer.map((entry) => String(entry.version)),
      "and",
      4,
    );
    return newer.length === 0
      ? []
      : [{ text: `Development versions, prereleases and deprecated ones come last: ${names}` }];
  }
  const configured = policy.preferredVersions.find((preference) =>
    preference.versions.contains(version),
  );
  if (configured)
    return [
      {
        text: `Config prefers @${configured.versions} to the newer ${release.version}`,
        source: configured.source,
      },
    ];
  const declaration = versions.entries.find((entry) => entry.version.equals(version))?.declaration;
  return [
    {
      text: `The recipe prefers it to the newer ${release.version}`,
      source: locationOf(recipe, declaration ?? {}),
    },
  ];
}

function describeChanges(before: ConcreteSpec, after: ConcreteSpec, name: string): Statement[] {
  const others = (root: ConcreteSpec): ConcreteSpec[] =>
    root.traverse().filter((node) => node.name !== name);
  const old = others(before);
  const changes = others(after).flatMap((node) => {
    const same = old.filter((one) => one.name === node.name);
    if (same.length === 0) return `add ${node.name}`;
    if (!same.some(({ version }) => version.equals(node.version)))
      return `move ${node.name} from ${same[0].version} to ${node.version}`;
    const changed = [...node.variants].filter(([variant, value]) =>
      same.every(({ variants }) => String(variants.get(variant)) !== String(value)),
    );
    return changed.map(
      ([variant, value]) => `set ${variant}=${[value].flat().join()} on ${node.name}`,
    );
  });
  return changes.length === 0 ? [] : [{ text: `It would ${listOf(changes, "and", 6)}` }];
}

function describeLoss(before: Costs, after: Costs): Statement {
  const priority = PRIORITIES.find((one) => (before.get(one) ?? 0) !== (after.get(one) ?? 0));
  if (priority === undefined) return { text: "Both graphs cost the same" };
  return {
    text: `The cost for ${describePriority(priority)} would go from ${before.get(priority) ?? 0} to ${after.get(priority) ?? 0}`,
  };
}

/** Best first. A locked version that the recipe no longer lists has the newer ones above it. */
export function betterVersions({ versions }: PackageInfo, version: Version): Version[] {
  const ordered = versions.preferred.map((rank) => versions.entries[rank].version);
  const place = ordered.findIndex((other) => other.equals(version));
  return place >= 0
    ? ordered.slice(0, place)
    : ordered.filter((other) => other.compare(version) > 0 && !other.isDevelop);
}

export function bestVersionReason(info: PackageInfo, version: Version): VersionReason {
  const statements = whyPreferred(info, version);
  return {
    summary: `${version} is the ${statements.length === 0 ? "newest" : "most preferred"} version of ${info.recipe.name}`,
    statements,
  };
}

export const rather = ({ name, version }: ConcreteSpec, better: readonly Version[]): string =>
  `${name} is ${version} rather than ${listOf(better.map(String), "or", 3)}`;

/** Solves again with the next better version forced, and reports what stands in its way. */
export function whyVersion(
  inventory: Inventory,
  answer: Answer,
  node: ConcreteSpec,
  options: SolveOptions & Pick<ExplainOptions, "sourceOfRequest">,
): VersionReason {
  const { name, version } = node;
  const info = inventory.packageNamed(name) as PackageInfo;
  const better = betterVersions(info, version);
  if (better.length === 0) return bestVersionReason(info, version);
  const versions = VersionSet.parse(better.map((other) => `=${other}`).join(","));
  const { inputs, request } = inventory;
  const forced = new Inventory(inputs, {
    ...request,
    constraints: [...(request.constraints ?? []), new Spec({ name, versions })],
  });
  const alternative = solve(forced, options);
  const summary = rather(node, better);
  if (alternative === undefined) {
    const { statements } = explainConflict(
      forced,
      { sourceOfRequest: options.sourceOfRequest },
      ({ kind }) => kind !== "constraint",
    );
    return { summary, statements: statements.filter(({ text }) => text !== "") };
  }
  const [before, after] = [answer.roots[0], alternative.roots[0]] as ConcreteSpec[];
  const existing = node.external ? "is an external" : node.recorded && "is installed already";
  const remains = after.traverse().some((one) => one.name === name);
  return {
    summary,
    statements: [
      ...(existing ? [{ text: `${name}@${version} ${existing}` }] : []),
      ...(remains
        ? []
        : [{ text: `The best graph without ${name}@${version} has no ${name} at all` }]),
      ...describeChanges(before, after, name),
      describeLoss(answer.costs, alternative.costs),
    ],
  };
}
