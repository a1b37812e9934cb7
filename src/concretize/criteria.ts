/** What the solver minimises, by Spack's priorities: a higher number matters more. */
export const Criterion = {
  unsolvedRoots: 320,
  requirements: 310,
  builds: 120,
  duplicates: 110,
  buildSets: 100,
  deprecated: 73,
  rootVersions: 70,
  rootVariants: 65,
  rootDroppedDefaults: 55,
  compilers: 48,
  compilersOfReused: 41,
  variants: 40,
  providers: 38,
  mixedCompilers: 36,
  operatingSystems: 30,
  versions: 25,
  droppedDefaults: 20,
  targetMismatches: 10,
  targets: 7,
  runtimeProviders: 5,
  runtimeVersions: 4,
  runtimeTargets: 3,
  compilersOnEdges: 2,
  versionsOnEdges: 1,
  /** Not one of Spack's, which leaves such ties to chance. */
  splices: 0,
} as const;

/** Added to a per-node criterion for the nodes to be built, which outrank the number of builds. */
export const BUILT = 200;

const DESCRIPTIONS: Readonly<Record<keyof typeof Criterion, string>> = {
  unsolvedRoots: "requests left for a later round",
  requirements: "missed preferences and later alternatives",
  builds: "packages to build",
  duplicates: "second copies of a package",
  buildSets: "separate sets of build tools",
  deprecated: "deprecated versions",
  rootVersions: "less preferred versions of roots",
  rootVariants: "non-default variants of roots",
  rootDroppedDefaults: "default values dropped from roots",
  compilers: "less preferred compilers",
  compilersOfReused: "other compilers behind reused packages",
  variants: "non-default variants of dependencies",
  providers: "less preferred providers",
  mixedCompilers: "packages with several compilers",
  operatingSystems: "other operating systems",
  versions: "less preferred versions of dependencies",
  droppedDefaults: "default values dropped from dependencies",
  targetMismatches: "edges between different targets",
  targets: "less preferred targets",
  runtimeProviders: "less preferred Fortran runtimes",
  runtimeVersions: "less preferred versions of runtimes",
  runtimeTargets: "less preferred targets of runtimes",
  compilersOnEdges: "less preferred compilers, per dependent",
  versionsOnEdges: "less preferred build tools, per dependent",
  splices: "packages to rewire",
};

export interface CriterionRow {
  readonly priority: number;
  readonly description: string;
  /** Whether it is counted twice: at `priority` for reused nodes, and `BUILT` higher for built ones. */
  readonly perNode: boolean;
}

export const CRITERIA: readonly CriterionRow[] = Object.entries(Criterion).map(
  ([name, priority]) => ({
    priority,
    description: DESCRIPTIONS[name as keyof typeof Criterion],
    perNode:
      priority <= Criterion.deprecated &&
      priority >= Criterion.runtimeProviders &&
      priority !== Criterion.compilersOfReused,
  }),
);

/** Most important first. */
export const PRIORITIES: readonly number[] = CRITERIA.flatMap(({ priority, perNode }) =>
  perNode ? [priority + BUILT, priority] : [priority],
).sort((a, b) => b - a);

export function describePriority(priority: number): string {
  const row = CRITERIA.find(
    (one) => one.priority === priority || (one.perNode && one.priority + BUILT === priority),
  );
  return row?.description ?? "";
}
