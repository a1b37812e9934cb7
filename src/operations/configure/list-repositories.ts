import type { Config } from "../../config/config.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  needsCloning,
  readSource,
  type RepositorySource,
} from "../../repo/repository-source.ts";
import { withoutCredentials } from "../../system/public-url.ts";

/** As `--json` prints it. */
interface RepositoryRow {
  readonly name: string;
  readonly namespace: string;
  readonly path: string;
  readonly api_version: string;
  readonly status: "installed" | "uninitialized" | "error";
  readonly error: string | null;
}

export function rowsOf(config: Config, source: RepositorySource): RepositoryRow[] {
  const { name, git } = source;
  if (git && needsCloning(source)) {
    return [
      {
        name,
        namespace: name,
        path: withoutCredentials(git.url),
        api_version: "",
        status: "uninitialized",
        error: null,
      },
    ];
  }
  return readSource(config, source).map(({ root, repository, error }) => ({
    name,
    namespace: repository?.namespace ?? name,
    path: root,
    api_version: repository ? `v${repository.api.join(".")}` : "",
    status: repository ? "installed" : "error",
    error: error?.message ?? null,
  }));
}

/** Those that a scope names, or else all, best first. */
export function sourcesIn(config: Config, scope: string | undefined): RepositorySource[] {
  const inScope = scope === undefined ? undefined : config.getIn(config.scopeNamed(scope), "repos");
  const configured = configuredSources(config);
  const bundled = BUNDLED_SOURCES.filter(
    ({ directory }) => !configured.some((each) => each.directory === directory),
  );
  const sources = inScope
    ? configured.filter(({ name }) => name in inScope)
    : [...configured, ...bundled];
  return sources;
}
