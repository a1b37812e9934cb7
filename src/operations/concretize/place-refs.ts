/* Tells which version each `@git.REF` counts as, and asks no repository that need not be asked. */
import { join } from "node:path";
import type { Concretized } from "../../concretize/concretize.ts";
import {
  exactVersionsIn,
  isUnplaced,
  refKey,
  type NamedVersion,
  type PlacedRefs,
} from "../../concretize/config/named-versions.ts";
import type { Config } from "../../config/config.ts";
import { miscCacheDirectory } from "../../config/locations.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { possibleDependencies } from "../../repo/possible-relatives.ts";
import { DEPENDENCY_TYPES } from "../../spec/dependency-type.ts";
import { detectHost } from "../../spec/host.ts";
import type { Spec } from "../../spec/spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import type { Version } from "../../spec/version.ts";
import { hasErrorCode } from "../../system/errors.ts";

/** The ref as it is for a package that does not exist, which the solver will report. */
export async function placeRef(
  context: Context,
  config: Config,
  { name, version, namespace }: NamedVersion & { readonly namespace?: string },
): Promise<Version> {
  const recipe = (await reposOf(context)).metadata(name, namespace);
  if (!recipe) return version;
  const { assignGitVersion } = await import("../../concretize/git-versions.ts");
  return assignGitVersion(recipe, version, join(miscCacheDirectory(config), "tspack"), {
    variables: context.variables,
    insecure: config.get("config").verify_ssl === false,
    warn: context.reporter.warn,
  });
}

const unplacedIn = (config: Config): NamedVersion[] =>
  exactVersionsIn(config).filter(({ version }) => isUnplaced(version));

/** For checking graphs that exist: a ref without a place matches that ref at any place. */
export function refsAsWritten(config: Config): PlacedRefs {
  return new Map(unplacedIn(config).map((ref) => [refKey(ref), ref.version]));
}

async function placeAll(
  context: Context,
  config: Config,
  refs: readonly NamedVersion[],
): Promise<[string, Version][]> {
  const placed: [string, Version][] = [];
  for (const ref of refs) placed.push([refKey(ref), await placeRef(context, config, ref)]);
  return placed;
}

async function withinReach(
  context: Context,
  specs: readonly Spec[],
  refs: readonly NamedVersion[],
): Promise<NamedVersion[]> {
  if (refs.length === 0) return [];
  const repos = await reposOf(context);
  const names = specs.flatMap(({ name = "" }) => [name, ...repos.providersOf(name)]);
  const search = { types: DEPENDENCY_TYPES, transitive: true, expandVirtuals: true };
  const reached = possibleDependencies(repos, names, { ...search, host: detectHost() });
  return refs.filter(({ name }) => reached.has(name));
}

/** The refs in config of every package that the specs can depend on. */
export async function placeReachableRefs(
  context: Context,
  config: Config,
  specs: readonly Spec[],
): Promise<PlacedRefs> {
  const refs = await withinReach(context, specs, unplacedIn(config));
  return new Map(await placeAll(context, config, refs));
}

/** Solves without the rules in config that have a git ref, until the answer has their package. */
export async function solveWithRefs<Answer extends Concretized>(
  context: Context,
  config: Config,
  specs: readonly Spec[],
  solve: (placed: PlacedRefs) => Promise<Answer>,
): Promise<Answer> {
  const placed = new Map<string, Version>();
  for (;;) {
    const open = unplacedIn(config).filter((ref) => !placed.has(refKey(ref)));
    let needed: NamedVersion[];
    try {
      const answer = await solve(placed);
      if (open.length === 0) return answer;
      const names = new Set(traverseNodes(answer.roots).map(({ name }) => name));
      needed = open.filter(({ name }) => names.has(name));
      if (needed.length === 0) return answer;
    } catch (error) {
      // A ref may be the one version that fits.
      const mayHelp =
        hasErrorCode(error, "UNSATISFIABLE") || hasErrorCode(error, "UNKNOWN_VERSION");
      needed = mayHelp ? await withinReach(context, specs, open) : [];
      if (needed.length === 0) throw error;
    }
    for (const [key, version] of await placeAll(context, config, needed)) placed.set(key, version);
  }
}
