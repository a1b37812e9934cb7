import { readdirSync } from "node:fs";
import { configOf } from "../../../context/config.ts";
import { reposWith } from "../../../context/repos.ts";
import type { Repositories } from "../../../repo/repositories.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  isPublic,
  needsCloning,
  readSource,
} from "../../../repo/repository-source.ts";
import { packageNameOf } from "../../../repo/repository.ts";
import type { CommandContext } from "../command.ts";

/** From the names of folders, which takes no index. */
export function packageNames(context: CommandContext): string[] {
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
export async function storedRecipes(context: CommandContext): Promise<Repositories | undefined> {
  const config = configOf(context);
  const sources = configuredSources(config);
  if (sources.some((source) => needsCloning(source) && !isPublic(source))) return undefined;
  return reposWith(context, config, { checkLater: true });
}
