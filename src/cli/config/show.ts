import type { Config } from "../../config/config.ts";
import { sectionsPath } from "../../config/scope-reader.ts";
import type { Scope } from "../../config/scope.ts";
import { isSectionName, SECTION_NAMES, sectionNamed } from "../../config/sections.ts";
import { readYamlFile } from "../../config/yaml-file.ts";
import { renderLines, renderYaml } from "../../config/yaml/render.ts";
import {
  EMPTY_MAP,
  entriesOf,
  sameNode,
  nodeAt,
  toValue,
  type YamlEntry,
  type YamlNode,
  type YamlPath,
} from "../../config/yaml/tree.ts";
import { formatLocation, usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { configOf } from "../parts/config.ts";
import { scopeOption } from "./options.ts";

const options = {
  ...scopeOption,
  group: { type: "string", value: "NAME", help: "Apply the overrides of this group of specs" },
} as const;

async function configFor(context: Context, name: string | undefined): Promise<Config> {
  if (name === undefined) return configOf(context);
  const { requireEnvironment } = await import("../parts/environment.ts");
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

/** Gives a line to each item of a list in brackets that several files have contributed to. */
function spreadMixedLists(node: YamlNode): YamlNode {
  if (node.kind === "scalar") return node;
  if (node.kind === "list")
    return { ...node, flow: node.flow && node.items.every(({ file }) => file === node.file) };
  const entries = node.entries.map((entry) => ({ ...entry, value: spreadMixedLists(entry.value) }));
  return { ...node, flow: false, entries };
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

/** One section, or all of them in the shape of a spack.yaml. */
function documentOf(
  config: Config,
  section: string | undefined,
  scopeName: string | undefined,
): YamlNode {
  const scope: Scope | undefined =
    scopeName === undefined ? undefined : config.scopeNamed(scopeName);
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
function originsOf(node: YamlNode, path: YamlPath = []): object[] {
  if (node.kind === "list") return node.items.flatMap((item, at) => originsOf(item, [...path, at]));
  if (node.kind === "map")
    return node.entries.flatMap(({ key, value }) => originsOf(value, [...path, key]));
  return [{ path, value: toValue(node), file: node.file ?? null, line: node.line ?? null }];
}

export const get = defineCommand({
  summary: "Print the merged settings of a section, or of all",
  arguments: "[SECTION]",
  options: { ...options, ...jsonOption },
  examples: ["tspack config get packages", "tspack config --scope user get config"],
  async run({ positionals: [section], options: { scope, json, group } }, context) {
    const document = documentOf(await configFor(context, group), section, scope);
    context.terminal.write(json ? `${JSON.stringify(toValue(document))}\n` : renderYaml(document));
  },
});

export const blame = defineCommand({
  summary: "Print the merged settings, each with the file and line that it comes from",
  arguments: "[SECTION]",
  options: { ...options, ...jsonOption },
  async run({ positionals: [section], options: { scope, group, json } }, context) {
    const { terminal } = context;
    const document = documentOf(await configFor(context, group), section, scope);
    if (json) return terminal.printJson(originsOf(document));
    const lines = renderLines(spreadMixedLists(document));
    const places = lines.map(({ origin: { file, line } }) =>
      file ? formatLocation({ file, line }) : "---",
    );
    const width = places.reduce((widest, place) => Math.max(widest, place.length), 0);
    const rows = lines.map(
      ({ text }, at) => `${terminal.paint("cyan", places[at].padEnd(width))}  ${text}`,
    );
    terminal.print(rows.join("\n"));
  },
});

export const list = defineCommand({
  summary: "List the sections",
  options: jsonOption,
  run: ({ options: { json } }, { terminal }) =>
    json ? terminal.printJson(SECTION_NAMES) : terminal.print(SECTION_NAMES.join(" ")),
});
