import { readdirSync } from "node:fs";
import type { Repositories } from "../../repo/repositories.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  isPublic,
  needsCloning,
  readSource,
} from "../../repo/repository-source.ts";
import { packageNameOf } from "../../repo/repository.ts";
import type { Context } from "../context.ts";
import { configOf } from "../parts/config.ts";
import { reposWith } from "../parts/repos.ts";

/** From the names of folders, which takes no index. */
export function packageNames(context: Context): string[] {
  const config = configOf(context);
  return [...configuredSources(config), ...BUNDLED_SOURCES]
    .filter((source) => !needsCloning(source))
    .flatMap((source) => readSource(config, source))
    .flatMap(({ repository }) => repository ?? [])
    .flatMap((repository) =>
      readdirSync(repository.packagesDirectory, { withFileTypes: true })
        .filter((entry) => !entry.isFile() && !/^(\.|__)/.test(entry.name))
        .map(({ name }) => packageNameOf(name, repository)),
    );
}

/** The index, without a wait for the search for edits. Nothing if that would start a clone. */
export async function storedRecipes(context: Context): Promise<Repositories | undefined> {
  const config = configOf(context);
  const sources = configuredSources(config);
  if (sources.some((source) => needsCloning(source) && !isPublic(source))) return undefined;
  return reposWith(context, config, { checkLater: true });
}
