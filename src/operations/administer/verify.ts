/* The checks of `verify`. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { checkFile, checkPrefix, type Differences } from "../../build/check-manifest.ts";
import { LibraryCheck } from "../../build/library-problems.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { recipeIfReadable } from "../../repo/recipe-if-readable.ts";
import { Version } from "../../spec/version.ts";
import { namedInstallations } from "../query/named-installations.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";

export interface Finding {
  /** Absent for a single file. */
  readonly node?: ConcreteSpec;
  readonly differences: Differences;
}

export async function* checkFiles(
  context: Context,
  words: readonly string[],
): AsyncGenerator<Finding> {
  for (const word of words)
    yield { differences: await checkFile(resolve(context.workingDirectory, word)) };
}

export async function* checkPackages(
  context: Context,
  words: readonly string[],
  { all, local }: { all: boolean; local: boolean },
): AsyncGenerator<Finding> {
  const selection = {
    all,
    tree: local ? "local" : "all",
    alternative: "add --all to verify them all",
  };
  for (const node of await namedInstallations(context, words, selection)) {
    if (!node.external)
      yield { node, differences: await checkPrefix(storeOf(context).prefixOf(node)) };
    else if (!all) context.reporter.note(`${node.name} is an external, which has no manifest`);
  }
}

export interface Verification<Failure> {
  readonly nodes: readonly ConcreteSpec[];
  readonly failures: readonly (Failure & { node: ConcreteSpec; prefix: string })[];
}

export async function checkLibraries(
  context: Context,
  words: readonly string[],
): Promise<Verification<{ problems: ReturnType<LibraryCheck["problemsOf"]> }>> {
  const named = await namedInstallations(context, words, { all: true });
  const nodes = named.filter((node) => !node.external);
  const repositories = await reposOf(context);
  const check = new LibraryCheck(context.reporter.warn);
  const failures = nodes.flatMap((node) => {
    const prefix = storeOf(context).prefixOf(node);
    if (!existsSync(prefix)) {
      context.reporter.warn(`${prefix} is gone. \`tspack reindex\` drops its record.`);
      return [];
    }
    const allowed = recipeIfReadable(repositories, node)?.unresolvedLibraries;
    const problems = check.problemsOf(node, prefix, allowed);
    return problems.length > 0 ? { node, prefix, problems } : [];
  });
  return { nodes, failures };
}

export type VersionProblem = "no-recipe" | "unknown" | "deprecated";

function problemOf(node: ConcreteSpec, recipe?: RecipeMetadata): VersionProblem | undefined {
  if (!recipe) return "no-recipe";
  const release = node.version.assignedVersion ?? node.version;
  const declared = recipe.versions.find(({ version }) =>
    Version.parseRelease(version).equals(release),
  );
  if (declared) return declared.deprecated ? "deprecated" : undefined;
  // No recipe could list every git ref or system version. A compiler's runtime lists none at all.
  const isFree = node.external || node.version.isGit || recipe.versions.length === 0;
  return isFree ? undefined : "unknown";
}

export async function checkVersions(
  context: Context,
  words: readonly string[],
): Promise<Verification<{ problem: VersionProblem }>> {
  const nodes = await namedInstallations(context, words, { all: true });
  const repositories = await reposOf(context);
  const failures = nodes.flatMap((node) => {
    const problem = problemOf(node, recipeIfReadable(repositories, node));
    return problem ? { node, problem, prefix: storeOf(context).prefixOf(node) } : [];
  });
  return { nodes, failures };
}
