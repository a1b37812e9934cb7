import type { Config } from "../../config/config.ts";
import type { Scope } from "../../config/scope.ts";
import { BUNDLED_SOURCES, readSource, repositorySource } from "../../repo/repository-source.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import { withConfigLock } from "../config/lock.ts";
import { configOf } from "../parts/config.ts";
import { scopeOption } from "./options.ts";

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

export const remove = defineCommand({
  summary: "Stop using a repository, leaving its files",
  aliases: ["rm"],
  arguments: "NAME_OR_PATH",
  options: {
    scope: {
      ...scopeOption,
      help: "The config scope to change (by default, the highest that has it)",
    },
    "all-scopes": { type: "boolean", help: "Remove it from every scope" },
  },
  async run({ positionals: [wanted], options }, context) {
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
      context.terminal.status(`Removed repository '${wanted}' from scope '${scope.name}'.`);
      removed = true;
      if (!options["all-scopes"]) break;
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
  },
});
