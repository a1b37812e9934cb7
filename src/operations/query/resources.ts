import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { declaredFiles, type DeclaredFile } from "../../packaging/declared-files.ts";
import { readableRecipes } from "./recipes.ts";

export async function filesByChecksum(context: Context): Promise<Map<string, DeclaredFile[]>> {
  const repos = await reposOf(context);
  const qualify = (name: string): string =>
    [repos.recipeFile(name)?.repository.namespace ?? [], name].flat().join(".");
  const groups = new Map<string, DeclaredFile[]>();
  for (const file of readableRecipes(context, repos).flatMap((recipe) =>
    declaredFiles(recipe, qualify),
  )) {
    if (!groups.get(file.sha256)?.push(file)) groups.set(file.sha256, [file]);
  }
  return groups;
}
