import type * as Yaml from "yaml";

export type YamlLibrary = typeof Yaml;

/** Loaded on first use: it costs as much as a whole query, and a cached file does not need it. */
export function yamlLibrary(): YamlLibrary {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- import() cannot be waited for here
  return require("yaml") as YamlLibrary;
}
