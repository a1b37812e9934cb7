import type { Config } from "../../config/config.ts";
import { sectionsPath } from "../../config/scope-reader.ts";
import type { Scope } from "../../config/scope.ts";
import {
  isSectionName,
  SECTION_NAMES,
  sectionNamed,
  type SectionName,
} from "../../config/sections.ts";
import { readYamlFile } from "../../config/yaml-file.ts";
import {
  EMPTY_MAP,
  entriesOf,
  nodeAt,
  sameNode,
  toValue,
  type YamlEntry,
  type YamlNode,
  type YamlPath,
} from "../../config/yaml/tree.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { TspackError, usageError } from "../../system/errors.ts";

export async function configFor(context: Context, name: string | undefined): Promise<Config> {
  if (name === undefined) return configOf(context);
  const { requireEnvironment } = await import("../../context/environment.ts");
  const environment = requireEnvironment(context, "config get --group");
  const group = environment.groups.find((one) => one.name === name);
  if (group) return environment.configFor(group);
  const names = environment.groups.map((one) => one.name).join(", ");
  throw usageError(`The environment has no group "${name}".`, `Its groups are: ${names}.`);
}

/** Once merged, a key has no lower scope left to act on. */
function withoutMarkers(node: YamlNode): YamlNode {
  if (node.kind !== "map") return node;
  return {
    ...node,
    entries: node.entries.map((x) => ({ ...x, marker: undefined, value: withoutMarkers(x.value) })),
  };
}

/** The specs and the like of the active environment. */
function manifestEntries(config: Config): YamlEntry[] {
  const scope = config.scopes.find(({ kind, writable }) => kind === "manifest" && writable);
  const root = scope?.path === undefined ? undefined : readYamlFile(scope.path);
  const entries = entriesOf(nodeAt(root, sectionsPath("manifest", root)));
  return entries
    .filter(
      ({ key }) => !isSectionName(key) && key !== "concretization" && key !== "include_concrete",
    )
    .map((x) => ({ ...x, file: scope?.path }));
}

/** As in Spack, `defaults` shows the factory's settings too. */
function scopesShownAs(config: Config, name: string): Scope[] {
  const below = name === "defaults" ? config.scopes.filter(({ kind }) => kind === "factory") : [];
  return [...below, config.scopeNamed(name)];
}

/** One section, or all of them in the shape of a spack.yaml. */
export function documentOf(
  config: Config,
  section: string | undefined,
  scopeName: string | undefined,
): YamlNode {
  const scope = scopeName === undefined ? undefined : scopesShownAs(config, scopeName);
  const names = section === undefined ? SECTION_NAMES : [sectionNamed(section)];
  const entries = names.map((key) => ({ key, value: withoutMarkers(config.node(key, scope)) }));
  if (section !== undefined) return { kind: "map", entries };
  // Compilers are among the packages already. Spack refuses a section that it does not know even
  // when that is empty, and an empty `view` would turn the default one off.
  const shared = entries.filter(({ key, value }) =>
    ["hooks", "analyzers", "view"].includes(key)
      ? !sameNode(value, EMPTY_MAP)
      : key !== "compilers",
  );
  const value: YamlNode = {
    kind: "map",
    entries: [...(scope ? [] : manifestEntries(config)), ...shared],
  };
  return { kind: "map", entries: [{ key: "spack", value }] };
}

/** Each single value, with the keys that lead to it and the place that says it. */
export function originsOf(node: YamlNode, path: YamlPath = []): object[] {
  if (node.kind === "list") return node.items.flatMap((item, at) => originsOf(item, [...path, at]));
  if (node.kind === "map")
    return node.entries.flatMap(({ key, value }) => originsOf(value, [...path, key]));
  return [{ path, value: toValue(node), file: node.file ?? null, line: node.line ?? null }];
}

export function fileToEdit(
  config: Config,
  scopeName: string | undefined,
  section: SectionName | undefined,
): string {
  let scope;
  try {
    scope = config.scopeNamed(scopeName);
  } catch (error) {
    // The scopes cannot be told until this file is mended, so it is the one to open.
    if (error instanceof TspackError && error.source?.line !== undefined) return error.source.file;
    throw error;
  }
  if (section === undefined && scope.kind === "directory") {
    throw usageError("SECTION is missing.", "Name one, as in `tspack config edit packages`.");
  }
  return config.fileOf(scope, section ?? "config");
}
