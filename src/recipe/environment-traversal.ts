/* The one traversal that decides which packages affect a build, run or test environment. */
import { configuredModifications } from "../shell/configured-modifications.ts";
import { inspectPrefix, type PrefixInspections } from "../shell/inspect-prefix.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import { isSystemPath } from "../shell/system-paths.ts";
import type { ConcreteEdge, ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasAnyType, LINK_OR_RUN, type DependencyType } from "../spec/dependency-type.ts";
import type { EnvironmentHook } from "./behaviour.ts";

export type EnvironmentContext = "build" | "run" | "test";

/** What one package contributes. */
export interface EnvironmentStep {
  readonly node: ConcreteSpec;
  /** The root's build system must find it: by CMAKE_PREFIX_PATH and PKG_CONFIG_PATH. */
  readonly findable: boolean;
  /** Its programs go on PATH. */
  readonly runnable: boolean;
  readonly buildHooks: readonly EnvironmentHook[];
  /** Empty unless its code runs in this environment. */
  readonly runHooks: readonly EnvironmentHook[];
}

interface Use {
  findable: boolean;
  runnable: boolean;
  /** Its programs or libraries run, so all that they need at run time must be there too. */
  running: boolean;
  /** The root links to it, directly or through other libraries. */
  linked: boolean;
  readonly dependents: ConcreteSpec[];
}

const ROOT_TYPES: Readonly<Record<EnvironmentContext, readonly DependencyType[]>> = {
  build: ["build", "test", "link"],
  run: LINK_OR_RUN,
  test: ["test", "link", "run"],
};
const FINDABLE: PrefixInspections = {
  "lib/pkgconfig": ["PKG_CONFIG_PATH"],
  "lib64/pkgconfig": ["PKG_CONFIG_PATH"],
  "share/pkgconfig": ["PKG_CONFIG_PATH"],
};
const RUNNABLE: PrefixInspections = { bin: ["PATH"], bin64: ["PATH"] };
/** In a build these name the wrappers, whatever a compiler's run hook says. */
const COMPILER_VARIABLES = ["CC", "CXX", "F77", "FC"];

/** Whether the dependency at the end of `edge` is needed when its dependent runs. */
export const isRunTimeEdge = (edge: ConcreteEdge): boolean => hasAnyType(edge, LINK_OR_RUN);

/** Dependents before their dependencies, and otherwise nearest to the roots first. */
function topologicalOrder(
  roots: readonly ConcreteSpec[],
  edgesOf: (node: ConcreteSpec) => readonly ConcreteEdge[],
): ConcreteSpec[] {
  const reached = new Map(roots.map((root) => [root.hash, root]));
  const waitingFor = new Map<string, number>();
  for (const node of reached.values()) {
    for (const { spec } of edgesOf(node)) {
      reached.set(spec.hash, spec);
      waitingFor.set(spec.hash, (waitingFor.get(spec.hash) ?? 0) + 1);
    }
  }
  const order = [...reached.values()].filter(({ hash }) => !waitingFor.has(hash));
  for (const node of order) {
    for (const { spec } of edgesOf(node)) {
      const left = (waitingFor.get(spec.hash) ?? 0) - 1;
      waitingFor.set(spec.hash, left);
      if (left === 0) order.push(spec);
    }
  }
  return order;
}

/** The build tools of `root` and all that it links to, in the order in which CMake is to search them. */
export function buildSearchOrder(root: ConcreteSpec): ConcreteSpec[] {
  const linked = new Set(root.traverse({ types: ["link"] }).map(({ hash }) => hash));
  const edgesOf = ({ hash, edges }: ConcreteSpec): ConcreteEdge[] => {
    const types = hash === root.hash ? ROOT_TYPES.build : (["link"] as const);
    return linked.has(hash) ? edges.filter((edge) => hasAnyType(edge, types)) : [];
  };
  const order = topologicalOrder([root], edgesOf).slice(1);
  return [...order.filter((node) => !node.external), ...order.filter((node) => node.external)];
}

/**
 * Who contributes what, in the order to apply it: externals first, so that they shadow nothing that
 * was built, then dependencies before their dependents, so that dependents have the last word.
 */
export function environmentSteps(
  roots: readonly ConcreteSpec[],
  context: EnvironmentContext,
): EnvironmentStep[] {
  const rootHashes = new Set(roots.map(({ hash }) => hash));
  const building = context === "build";
  const edgesOf = (node: ConcreteSpec): ConcreteEdge[] => {
    const types = rootHashes.has(node.hash) ? ROOT_TYPES[context] : LINK_OR_RUN;
    return node.edges.filter((edge) => hasAnyType(edge, types));
  };
  const uses = new Map<string, Use>();
  const useOf = ({ hash }: ConcreteSpec): Use => {
    let use = uses.get(hash);
    if (!use) {
      const running = !building && rootHashes.has(hash);
      use = { findable: false, runnable: running, running, linked: false, dependents: [] };
      uses.set(hash, use);
    }
    return use;
  };

  const steps: EnvironmentStep[] = [];
  const reached = new Set(rootHashes);
  for (const node of topologicalOrder(roots, edgesOf)) {
    const use = useOf(node);
    const isRoot = rootHashes.has(node.hash);
    if (!isRoot && !use.running && !use.linked) continue;
    for (const edge of node.edges) {
      const child = useOf(edge.spec);
      const isTool = isRoot && hasAnyType(edge, building ? ["build", "test"] : []);
      const isTestTool = isRoot && context === "test" && edge.types.includes("test");
      child.linked ||= edge.types.includes("link") && (use.linked || (isRoot && building));
      child.findable ||= isTool || child.linked;
      child.runnable ||= isTool || isTestTool || (use.running && edge.types.includes("run"));
      child.running ||= child.runnable || (use.running && isRunTimeEdge(edge));
      if (child.running || child.linked) reached.add(edge.spec.hash);
      if (isRunTimeEdge(edge)) child.dependents.unshift(node);
    }
    const buildHooks: EnvironmentHook[] = use.findable
      ? roots.map((dependent) => ({ kind: "dependentBuild", dependent }))
      : [];
    if (isRoot && building) buildHooks.push({ kind: "build" });
    const runHooks: EnvironmentHook[] = use.running
      ? use.dependents.map((dependent) => ({ kind: "dependentRun", dependent }))
      : [];
    if (use.running) runHooks.push({ kind: "run" });
    steps.push({ node, findable: use.findable, runnable: use.runnable, buildHooks, runHooks });
  }
  // As in Spack, packages without dependencies go below all others, in the order first reached.
  const places = new Map([...reached].map((hash, place) => [hash, place]));
  const rankOf = ({ node }: EnvironmentStep): number =>
    edgesOf(node).length > 0 ? -1 : (places.get(node.hash) ?? 0);
  steps.sort((a, b) => rankOf(a) - rankOf(b)).reverse();
  return [
    ...steps.filter(({ node }) => node.external),
    ...steps.filter(({ node }) => !node.external),
  ];
}

/** Gives the changes that one of a package's hooks makes. */
export type HookResults = (
  node: ConcreteSpec,
  hook: EnvironmentHook,
) => Promise<readonly EnvironmentModification[]> | readonly EnvironmentModification[];

/** The changes of `steps`, with those of the hooks taken from `resultOf`. */
export async function modificationsOfSteps(
  steps: readonly EnvironmentStep[],
  context: EnvironmentContext,
  resultOf: HookResults,
  prefixOf: (node: ConcreteSpec) => string,
): Promise<EnvironmentModification[]> {
  const modifications: EnvironmentModification[] = [];
  for (const { node, findable, runnable, buildHooks, runHooks } of steps) {
    const prefix = findable || runnable ? prefixOf(node) : "";
    const isSearched = prefix !== "" && !isSystemPath(prefix);
    if (findable && isSearched) {
      modifications.push(
        { action: "prependPath", name: "CMAKE_PREFIX_PATH", value: prefix, separator: ":" },
        ...inspectPrefix(prefix, FINDABLE),
      );
    }
    for (const hook of buildHooks) modifications.push(...(await resultOf(node, hook)));
    if (runnable && isSearched) modifications.push(...inspectPrefix(prefix, RUNNABLE));
    if (runHooks.length === 0) continue;
    const atRunTime: EnvironmentModification[] = [];
    for (const hook of runHooks) atRunTime.push(...(await resultOf(node, hook)));
    atRunTime.push(...configuredModifications(node.external?.extraAttributes.environment));
    modifications.push(
      ...atRunTime.filter(({ name }) => context !== "build" || !COMPILER_VARIABLES.includes(name)),
    );
  }
  return modifications;
}

/** Nearly every graph has an external in /usr, whose folders must not come before the user's. */
function inspected(prefix: string, inspections: PrefixInspections): EnvironmentModification[] {
  const changes = inspectPrefix(prefix, inspections);
  if (!isSystemPath(prefix)) return changes;
  return changes.map((change) =>
    change.action === "prependPath" ? { ...change, action: "appendPath" } : change,
  );
}

/** All that must change for `steps` to run: for each package its prefix inspections, then its hooks. */
export async function modificationsToRun(
  steps: readonly EnvironmentStep[],
  resultOf: HookResults,
  prefixOf: (node: ConcreteSpec) => string,
  inspections: PrefixInspections,
): Promise<EnvironmentModification[]> {
  const modifications: EnvironmentModification[] = [];
  for (const step of steps) {
    const prefix = prefixOf(step.node);
    if (prefix) modifications.push(...inspected(prefix, inspections));
    modifications.push(...(await modificationsOfSteps([step], "run", resultOf, () => prefix)));
  }
  return modifications;
}
