import type { Config } from "../../config/config.ts";
import type { Scope } from "../../config/scope.ts";
import { withConfigLock } from "../../context/config-lock.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { BUNDLED_SOURCES, readSource, repositorySource } from "../../repo/repository-source.ts";
import { TspackError } from "../../system/errors.ts";

/** The key in a scope that a name, a namespace or a path stands for. */
function keyIn(config: Config, scope: Scope, wanted: string): string | undefined {
  const entries = config.getIn(scope, "repos");
  if (wanted in entries) return wanted;
  const path = config.expandPath(wanted);
  return Object.keys(entries).find((name) => {
    const setting = entries[name];
    if (typeof setting !== "string" && setting.git === undefined) return false;
    const source = repositorySource(config, name, setting);
    const readings = readSource(config, source);
    return (
      source.directory === path ||
      (readings.length > 0 &&
        readings.every(({ root, repository }) => root === path || repository?.namespace === wanted))
    );
  });
}

export async function removeRepository(
  context: Context,
  wanted: string,
  options: { readonly scope?: string; readonly allScopes?: boolean },
): Promise<void> {
  const config = configOf(context);
  const scopes =
    options.scope === undefined
      ? config.scopes.filter(({ writable }) => writable).reverse()
      : [config.scopeNamed(options.scope)];
  let removed = false;
  for (const scope of scopes) {
    const key = keyIn(config, scope, wanted);
    if (key === undefined) continue;
    await withConfigLock(context, () =>
      config.edit("repos", scope.name, (repos) => repos.remove([key])),
    );
    context.reporter.status(`Removed repository '${wanted}' from scope '${scope.name}'.`);
    removed = true;
    if (!options.allScopes) break;
  }
  if (removed) return;
  if (BUNDLED_SOURCES.some(({ name }) => name === wanted)) {
    throw new TspackError("BUNDLED_REPOSITORY", `The repository ${wanted} is part of tspack.`, {
      hint: "It comes after all others, so a recipe of the same name elsewhere replaces its own.",
    });
  }
  throw new TspackError(
    "UNKNOWN_REPOSITORY",
    `No scope that can be changed has the repository ${wanted}.`,
    {
      hint: "`tspack config blame repos` shows where each one is set; `repos::` hides lower scopes.",
    },
  );
}
