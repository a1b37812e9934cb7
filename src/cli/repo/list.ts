import type { Config } from "../../config/config.ts";
import {
  BUNDLED_SOURCES,
  configuredSources,
  needsCloning,
  readSource,
  type RepositorySource,
} from "../../repo/repository-source.ts";
import { withoutCredentials } from "../../system/download.ts";
import { defineCommand } from "../command.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { configOf } from "../parts/config.ts";

/** As `--json` prints it. */
interface Row {
  readonly name: string;
  readonly namespace: string;
  readonly path: string;
  readonly api_version: string;
  readonly status: keyof typeof MARKS;
  readonly error: string | null;
}

const MARKS = {
  installed: ["green", "[+]"],
  uninitialized: ["dim", " - "],
  error: ["red", "[-]"],
} as const;

function rowsOf(config: Config, source: RepositorySource): Row[] {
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

export const list = defineCommand({
  summary: "Show the repositories, best first",
  aliases: ["ls"],
  options: {
    scope: { type: "string", help: "Only those that this config scope names" },
    names: { type: "boolean", help: "Only their names in the config" },
    namespaces: { type: "boolean", help: "Only their namespaces" },
    json: { type: "boolean", help: "Print JSON" },
  },
  run({ options }, context) {
    requireAtMostOne(options, ["names", "namespaces", "json"]);
    const { terminal } = context;
    const config = configOf(context);
    const inScope =
      options.scope === undefined
        ? undefined
        : config.getIn(config.scopeNamed(options.scope), "repos");
    const configured = configuredSources(config);
    const bundled = BUNDLED_SOURCES.filter(
      ({ directory }) => !configured.some((each) => each.directory === directory),
    );
    const sources = inScope
      ? configured.filter(({ name }) => name in inScope)
      : [...configured, ...bundled];
    if (options.names) return sources.forEach(({ name }) => terminal.print(name));
    const rows = sources.flatMap((source) => rowsOf(config, source));
    if (options.json) return terminal.print(JSON.stringify(rows, null, 2));
    const width = Math.max(...rows.map(({ namespace }) => namespace.length)) + 3;
    for (const { namespace, path, api_version: api, status, error } of rows) {
      const [style, mark] = MARKS[status];
      if (!options.namespaces)
        terminal.print(
          `${terminal.paint(style, mark)} ${namespace.padEnd(width)} ${api.padEnd(7)} ${path}`,
        );
      else if (status === "installed") terminal.print(namespace);
      if (error) terminal.warn(`${namespace}: ${error}`);
    }
  },
});
