import { solveOrExplain } from "../../concretize/concretize.ts";
import { whyLockedVersion } from "../../concretize/explain/why-locked.ts";
import {
  whyPresent,
  whyVersion,
  type Presence,
  type VersionReason,
} from "../../concretize/explain/why.ts";
import { Inventory, specsIn } from "../../concretize/inputs/inventory.ts";
import { activeLocationOf } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import type { ConcretizerOptions, ConcretizeSettings } from "./concretize.ts";
import { withSolver } from "./session.ts";

export interface Reasons extends Presence {
  readonly node: ConcreteSpec;
  readonly version: VersionReason;
}

export interface WhyQuestion {
  /** In an environment it may be left out, for the first locked root that has the dependency. */
  readonly root?: Spec;
  readonly dependency: Spec;
  readonly options: ConcretizerOptions;
}

function nodesMatching(root: ConcreteSpec, wanted: Spec): ConcreteSpec[] {
  const nodes = root.traverse({ order: "breadth" });
  const providers = nodes.flatMap(({ edges }) =>
    edges.filter(({ virtuals }) => virtuals.includes(wanted.name ?? "")),
  );
  return nodes.filter(
    (node) =>
      (node.name === wanted.name && node.satisfies(wanted)) ||
      providers.some(({ spec }) => spec === node),
  );
}

function requireMatches(root: ConcreteSpec, wanted: Spec): ConcreteSpec[] {
  const matches = nodesMatching(root, wanted);
  if (matches.length > 0) return matches;
  const names = root
    .traverse()
    .map(({ name }) => name)
    .filter((name) => name !== wanted.name);
  throw new TspackError("NOT_IN_GRAPH", `The graph of ${root.name} has no ${wanted}.`, {
    hint:
      didYouMean(wanted.name ?? "", names) ??
      `\`tspack spec ${root.name} ^${wanted}\` shows what it would take, or why it cannot.`,
  });
}

function lockedRootFor(
  { roots, nodes }: Environment,
  { root, dependency }: WhyQuestion,
): ConcreteSpec | undefined {
  const candidates = root ? [...roots, ...nodes].filter((node) => node.satisfies(root)) : roots;
  const found = candidates.find((node) => nodesMatching(node, dependency).length > 0);
  if (found || root) return found ?? candidates[0];
  throw new TspackError("NOT_IN_GRAPH", `The lockfile has no ${dependency}.`, {
    hint:
      didYouMean(
        dependency.name ?? "",
        nodes.map(({ name }) => name),
      ) ?? "`tspack find -c` lists its packages.",
  });
}

function whyLocked(
  context: Context,
  environment: Environment,
  root: ConcreteSpec,
  { dependency, options }: WhyQuestion,
): Promise<Reasons[]> {
  const matches = requireMatches(root, dependency);
  return withSolver(context, [], { options }, (inputs) => {
    const inventory = new Inventory(inputs, { roots: [] });
    const { requests } = lockStatus(environment.completeGroups, environment.lockfile);
    const reasons = matches.map((node): Reasons => {
      const reaches = (top: ConcreteSpec): boolean =>
        top.traverse().some(({ hash }) => hash === node.hash);
      const graph = {
        // Roots that are solved apart have no say in each other's versions.
        nodes:
          environment.config.get("concretizer").unify === false
            ? root.traverse()
            : environment.nodes,
        requests: requests.filter(
          ({ spec, locked }) =>
            specsIn(spec).some(({ name }) => name === node.name) &&
            locked.some((one) => reaches(one.node)),
        ),
      };
      return {
        node,
        ...whyPresent(inventory, root, node),
        version: whyLockedVersion(inventory, graph, node),
      };
    });
    return Promise.resolve(reasons);
  });
}

function whySolved(
  context: Context,
  spec: Spec,
  dependency: Spec,
  settings: ConcretizeSettings,
): Promise<Reasons[]> {
  return withSolver(context, [spec], settings, async (inputs, request, solveOptions) => {
    const answer = await solveOrExplain(inputs, request, solveOptions);
    const root = answer.roots[0] as ConcreteSpec;
    const inventory = new Inventory(inputs, request);
    return requireMatches(root, dependency).map((node) => ({
      node,
      ...whyPresent(inventory, root, node),
      version: whyVersion(inventory, answer, node, solveOptions),
    }));
  });
}

/** Why a package is in a graph, and why in that version. A graph that is locked is taken as it is. */
export async function explainDependency(
  context: Context,
  question: WhyQuestion,
): Promise<Reasons[]> {
  const { root, dependency, options } = question;
  let settings: ConcretizeSettings = { options };
  if (activeLocationOf(context)) {
    const { requireEnvironment } = await import("../../context/environment.ts");
    const { inEnvironment } = await import("../environment/solve-inside.ts");
    const environment = requireEnvironment(context, "why");
    const locked = options.force && root ? undefined : lockedRootFor(environment, question);
    if (locked) return whyLocked(context, environment, locked, question);
    settings = inEnvironment(context, settings);
  }
  if (root) return whySolved(context, root, dependency, settings);
  throw usageError(
    "Outside an environment, `tspack why` takes a spec and one of its dependencies.",
    "For example: tspack why hdf5+mpi perl",
  );
}
