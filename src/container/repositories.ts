import { existsSync, readdirSync } from "node:fs";
import type { Config } from "../config/config.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  isPublic,
  needsCloning,
  readSource,
  type RepositorySource,
} from "../repo/repository-source.ts";
import { packageNameOf } from "../repo/repository.ts";
import type { Warn } from "../system/errors.ts";
import type { SourceEnvironment } from "./source-environment.ts";

function packageNames(config: Config, source: RepositorySource): string[] {
  return readSource(config, source).flatMap(({ repository }) =>
    repository && existsSync(repository.packagesDirectory)
      ? readdirSync(repository.packagesDirectory).map((name) => packageNameOf(name, repository))
      : [],
  );
}

/**
 * The repositories that an image must fetch by name. Those are Spack's public ones, if they are in
 * use here or no other has a root's recipe. `outside` is the config without the environment.
 */
export function publicRepositoriesFor(
  { config, groups }: SourceEnvironment,
  outside: Config,
  warn: Warn,
): string[] {
  const sources = configuredSources(config);
  const foreign = configuredSources(outside).map(({ directory }) => directory);
  const own = sources.filter(({ directory }) => !foreign.includes(directory));
  for (const source of sources.filter((one) => !own.includes(one) && !isPublic(one)))
    warn(`The repository ${source.name} is not the environment's own, so the image lacks it.`);

  const fetched = sources.filter((one) => isPublic(one) && (one.git || !own.includes(one)));
  const known = new Set([...own, ...BUNDLED_SOURCES].flatMap((one) => packageNames(config, one)));
  const roots = groups.flatMap(({ specs }) => specs);
  const isComplete = roots.every(({ spec }) => known.has(spec.name ?? ""));
  return fetched.filter((one) => !isComplete || !needsCloning(one)).map(({ name }) => name);
}
