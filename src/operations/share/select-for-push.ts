import { belongsInCaches } from "../../build/install-wrapper.ts";
import { admits } from "../../buildcache/mirror-filter.ts";
import type { Mirror } from "../../config/mirrors.ts";
import { filterProviders } from "../../context/build-caches.ts";
import type { Context } from "../../context/context.ts";
import { environmentOf, requireEnvironment } from "../../context/environment.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import { allRootsOf } from "../../environment/lockfile.ts";
import { mayRedistribute } from "../../recipe/redistribution.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { selectInstalled } from "../query/select-installed.ts";

export interface PushSelection {
  readonly only?: "package" | "dependencies";
  /** Count a build tool that is not installed as missing. */
  readonly withBuildDependencies?: boolean;
  readonly withoutBuildDependencies?: boolean;
  /** Take what may not be redistributed, too. */
  readonly private?: boolean;
}

/** The installed packages that `words` name, or else the environment's roots. */
export async function rootsFrom(
  context: Context,
  words: readonly string[],
  groups: readonly string[] = [],
): Promise<ConcreteSpec[]> {
  if (words.length > 0) {
    if (groups.length > 0)
      throw usageError("--group and specs do not go together.", "Leave one out.");
    return Promise.all(
      specsFromArguments(context, words).map((spec) => selectInstalled(context, spec)),
    );
  }
  if (groups.length === 0 && !environmentOf(context)) {
    throw usageError("SPEC is missing.", "Name a package, or activate an environment.");
  }
  const environment = requireEnvironment(context, "buildcache push --group");
  const known = environment.groups.map(({ name }) => name);
  const unknown = groups.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new TspackError("UNKNOWN_GROUP", `The environment has no group "${unknown}".`, {
      hint: `Its groups are: ${known.join(", ")}.`,
    });
  }
  const roots = allRootsOf(environment.lockfile).filter(
    ({ group }) => groups.length === 0 || groups.includes(group),
  );
  if (roots.length > 0) return [...new Set(roots.map(({ node }) => node))];
  throw new TspackError(
    "NOT_CONCRETIZED",
    `The environment ${environment.name} has no concrete specs.`,
    {
      hint: "Run `tspack install` in it first.",
    },
  );
}

async function redistributable(
  context: Context,
  nodes: readonly ConcreteSpec[],
): Promise<ConcreteSpec[]> {
  const repositories = await reposOf(context);
  const barred = nodes.filter(
    (node) => !mayRedistribute(repositories.metadata(node.name), node, "binary"),
  );
  if (barred.length > 0) {
    const names = barred.map(labelOf).join(", ");
    context.reporter.warn(
      `These may not be redistributed, so only --private pushes them: ${names}.`,
    );
  }
  return nodes.filter((node) => !barred.includes(node));
}

/** What to push, dependencies first, and what should be pushed but is not installed. */
export async function selectForPush(
  context: Context,
  roots: readonly ConcreteSpec[],
  mirror: Mirror,
  options: PushSelection,
): Promise<{ nodes: ConcreteSpec[]; missing: ConcreteSpec[] }> {
  requireAtMostOne(options, ["withBuildDependencies", "withoutBuildDependencies"]);
  const store = storeOf(context);
  const walk = { order: "post", root: options.only !== "dependencies" } as const;
  const needed = new Set(traverseNodes(roots, { ...walk, types: ["link", "run"] }));
  const types = options.withoutBuildDependencies ? (["link", "run", "test"] as const) : undefined;
  const reached =
    options.only === "package" ? [...new Set(roots)] : traverseNodes(roots, { ...walk, types });
  const providers = await filterProviders(context, [mirror]);
  // What came from a cache itself never had its build tools installed.
  const wanted = reached.filter(
    (node) =>
      belongsInCaches(node) &&
      admits(mirror, node, providers) &&
      (needed.has(node) || store.isInstalled(node) || options.withBuildDependencies),
  );
  const allowed = options.private ? wanted : await redistributable(context, wanted);
  return {
    nodes: allowed.filter((node) => store.isInstalled(node)),
    missing: allowed.filter((node) => !store.isInstalled(node)),
  };
}
