/* The part of a spack.yaml that is not config: its specs, in groups. */
import type { Config } from "../config/config.ts";
import { sectionsPath } from "../config/scope-reader.ts";
import { validate, validateKeys } from "../config/validate.ts";
import { readYamlFile } from "../config/yaml-file.ts";
import {
  entriesOf,
  entryOf,
  isNull,
  itemsOf,
  nodeAt,
  NULL_NODE,
  textOf,
  type YamlNode,
} from "../config/yaml/tree.ts";
import type { Spec } from "../spec/spec.ts";
import { formatLocation, TspackError, type Warn } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import { manifestError, sourceOfNode, SpecLists, type ListedSpec } from "./spec-lists.ts";

export const DEFAULT_GROUP = "default";

export interface SpecGroup {
  readonly name: string;
  readonly specs: readonly ListedSpec[];
  /** The groups that are solved first, and whose packages this one reuses. */
  readonly needs: readonly string[];
  /** Config for this group alone: a mapping of sections. */
  readonly override?: YamlNode;
  /** Whether its roots are kept by gc. */
  readonly explicit: boolean;
}

/** What makes two requests the same. Spack leaves namespaces out of its lockfiles. */
export const requestKey = (spec: Spec): string => spec.toString();

function readSpecItems(config: Config, file: string): readonly YamlNode[] {
  const root = readYamlFile(file, config.reader.cacheDirectory);
  const [top] = sectionsPath("manifest", root);
  const body = entryOf(root, String(top))?.value;
  if (root?.kind !== "map" || !body || (body.kind !== "map" && !isNull(body))) {
    throw new TspackError(
      "INVALID_MANIFEST",
      'This is not a manifest: it has no "spack:" mapping.',
      {
        source: { file, line: body?.line },
        hint: "Begin it with `spack:`, and indent `specs:` and the rest below that.",
      },
    );
  }
  const settings = config.reader.settingsFor(file);
  validateKeys(root, [String(top)], settings);
  const entries = entriesOf(body).filter(({ key }) => key === "specs");
  const checked = validate({ kind: "map", entries }, ["specs"], settings);
  return itemsOf(nodeAt(checked, ["specs"]));
}

/** Spack accepts these keys where they do nothing. */
function warnOfIdleKeys(item: YamlNode, group: string, warn: Warn): void {
  const say = (key: string, place: string): void => {
    if (!entryOf(item, key)) return;
    warn(`${formatLocation(sourceOfNode(item))}: ${key} has no effect outside ${place}.`);
  };
  if (!entryOf(item, "matrix")) say("exclude", "a matrix");
  if (group !== DEFAULT_GROUP) return;
  for (const key of ["needs", "override", "explicit"]) say(key, "a group with a name of its own");
}

/** Each group after those that it needs. */
function inOrderOfNeeds(
  groups: ReadonlyMap<string, SpecGroup>,
  items: ReadonlyMap<string, YamlNode>,
): SpecGroup[] {
  const ordered = new Set<SpecGroup>();
  function visit(group: SpecGroup, above: readonly string[]): void {
    if (ordered.has(group)) return;
    const path = [...above, group.name];
    const item = items.get(group.name) ?? NULL_NODE;
    if (above.includes(group.name)) {
      const message = `The groups need each other in a cycle: ${path.join(" -> ")}.`;
      throw manifestError(item, message, "Remove one of these needs.");
    }
    for (const name of group.needs) {
      const needed = groups.get(name);
      if (!needed) {
        const message = `The group "${group.name}" needs "${name}", which is not a group.`;
        throw manifestError(item, message, didYouMean(name, [...groups.keys()]) ?? "Define it.");
      }
      visit(needed, path);
    }
    ordered.add(group);
  }
  for (const group of groups.values()) visit(group, []);
  return [...ordered];
}

/** The default group comes first, and each other after those that it needs. */
export function readGroups(config: Config, file: string, isLenient = false): SpecGroup[] {
  const lists = new SpecLists(config, isLenient);
  const contents = (item: YamlNode): readonly YamlNode[] =>
    item.kind === "scalar" || entryOf(item, "matrix") ? [item] : itemsOf(nodeAt(item, ["specs"]));
  const specsIn = (items: readonly YamlNode[]): ListedSpec[] => {
    const specs = lists.roots(items.flatMap(contents));
    return [...new Map(specs.map((listed) => [requestKey(listed.spec), listed])).values()];
  };

  const loose: YamlNode[] = [];
  const items = new Map<string, YamlNode>();
  for (const item of readSpecItems(config, file)) {
    const name = textOf(nodeAt(item, ["group"])) ?? DEFAULT_GROUP;
    if (entryOf(item, "matrix") && entryOf(item, "specs"))
      throw manifestError(
        item,
        "This item has both a matrix and specs.",
        "Move the matrix into the specs.",
      );
    if (items.has(name)) {
      const message = `The group "${name}" is defined twice, first on line ${items.get(name)?.line}.`;
      throw manifestError(item, message, "Join the two, or rename one.");
    }
    warnOfIdleKeys(item, name, config.inputs.warn);
    if (name === DEFAULT_GROUP) loose.push(item);
    else items.set(name, item);
  }

  const groups = new Map<string, SpecGroup>([
    [DEFAULT_GROUP, { name: DEFAULT_GROUP, specs: specsIn(loose), needs: [], explicit: true }],
  ]);
  for (const [name, item] of items) {
    groups.set(name, {
      name,
      specs: specsIn([item]),
      needs: itemsOf(nodeAt(item, ["needs"])).flatMap((need) => textOf(need) ?? []),
      override: nodeAt(item, ["override"]),
      explicit: textOf(nodeAt(item, ["explicit"])) !== "false",
    });
  }
  return inOrderOfNeeds(groups, items);
}
