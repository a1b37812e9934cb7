import type { Config } from "../../config/config.ts";
import { recipeCacheDirectory } from "../../config/locations.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { findHostTools, hostToolsBelow } from "../../repo/host-tools.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";

function namesIn({ name, edges }: Spec): string[] {
  return [...(name ? [name] : []), ...edges.flatMap(({ spec }) => namesIn(spec))];
}

/**
 * Adds, as externals, the system's build tools that `specs` may need and the config does not name.
 * They go into no file, so that they never change what Spack, or a fuller repository, would build.
 */
export async function withHostTools(
  context: Context,
  config: Config,
  specs: readonly Spec[],
): Promise<Config> {
  const repos = await reposOf(context);
  const configured = config.get("packages");
  const tools = hostToolsBelow(repos, specs.flatMap(namesIn)).filter(
    (tool) => !configured[tool]?.externals?.length,
  );
  if (tools.length === 0) return config;
  const search = { variables: context.variables, warn: context.reporter.warn };
  const packages: Record<string, unknown> = {};
  for (const [tool, found] of await findHostTools(
    repos,
    tools,
    search,
    recipeCacheDirectory(config),
  )) {
    if (found.length === 0) continue;
    packages[tool] = {
      externals: found.map(({ spec, prefix, extraAttributes }) => ({
        spec,
        prefix,
        extra_attributes: extraAttributes,
      })),
      // The one that the user's shell would run comes first.
      version: configured[tool]?.version
        ? undefined
        : [parseSpec(found[0].spec).versions.toString()],
    };
  }
  return config.withValues({ packages }, "found on PATH");
}
