/* The commands of `pkg` that ask git. */
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { RecipeHistory, type RecipeChanges } from "../../repo/recipe-history.ts";
import { requireNamespace } from "../../repo/unknown-package.ts";

export async function historyOf(
  context: Context,
  wanted: string | undefined,
): Promise<RecipeHistory> {
  const all = await reposOf(context);
  if (wanted !== undefined) requireNamespace(all, wanted);
  const chosen = all.repositories.find(({ namespace }) => namespace === (wanted ?? "builtin"));
  return new RecipeHistory(chosen ?? all.repositories[0], { variables: context.variables });
}

export async function changesOf(
  context: Context,
  repository: string | undefined,
  [from = "HEAD^", to = "HEAD"]: readonly string[],
): Promise<RecipeChanges & { from: string; to: string }> {
  return { from, to, ...(await (await historyOf(context, repository)).changes(from, to)) };
}
