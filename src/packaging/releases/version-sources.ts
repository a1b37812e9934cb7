import type { Source } from "../../recipe/behaviour.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { unsolvedNode, type Machine } from "../../recipe/unsolved-node.ts";
import type { Repositories } from "../../repo/repositories.ts";
import type { Variables } from "../../shell/modification.ts";
import { TspackError } from "../../system/errors.ts";

export interface RecipeAccess {
  readonly repos: Repositories;
  readonly host: Machine;
  readonly variables: Variables;
}

/** Nothing for a package without code; an error where the recipe cannot say. */
export type SourceAnswer = Source | TspackError | undefined;

/** Asks recipes where versions come from, whether or not they declare them. Nothing is solved. */
export async function sourcesOfVersions(
  wanted: readonly (readonly [recipe: RecipeMetadata, version: string])[],
  { repos, host, variables }: RecipeAccess,
): Promise<SourceAnswer[]> {
  const roots = wanted.map(([recipe, version]) => unsolvedNode(recipe, version, host));
  const session = repos.openSession({ roots, variables, prefixOf: () => "/nonexistent" });
  const answers: SourceAnswer[] = [];
  try {
    for (const node of roots) {
      try {
        answers.push((await (await session.behaviourOf(node)).possibleSources()).main);
      } catch (error) {
        if (!(error instanceof TspackError) || error.code === "INVALID_CONFIG") throw error;
        answers.push(error);
      }
    }
    return answers;
  } finally {
    await session.close();
  }
}
