/* Applies the rules of ci:pipeline-gen. They stay YAML nodes, since markers such as `script::` count. */
import { parseSpecFrom } from "../config/externals.ts";
import type { DynamicMapping, JOB_KINDS } from "../config/schemas/ci.ts";
import { mergeNodes } from "../config/yaml/merge.ts";
import {
  entryOf,
  itemsOf,
  nodeAt,
  sameNode,
  textOf,
  toValue,
  type YamlNode,
} from "../config/yaml/tree.ts";
import type { ConcreteSpec, Providers } from "../spec/concrete-spec.ts";
import type { Spec } from "../spec/spec.ts";

export type JobKind = Exclude<(typeof JOB_KINDS)[number], "any">;

/** Gives the attributes that a site's service chooses for a package, if any. */
export type AskService = (
  mapping: DynamicMapping,
  node: ConcreteSpec,
) => Promise<YamlNode | undefined>;

export interface RuleSettings {
  readonly providers: Providers;
  readonly askService: AskService;
}

/** Takes the items of `unwanted` out of the same lists. A key written as `key::` goes whole. */
function without(present: YamlNode, unwanted: YamlNode): YamlNode {
  if (present.kind === "list" && unwanted.kind === "list") {
    const isKept = (item: YamlNode): boolean => !unwanted.items.some((one) => sameNode(one, item));
    return { ...present, items: present.items.filter(isKept) };
  }
  if (present.kind !== "map") return present;
  const entries = present.entries.flatMap((entry) => {
    const removal = entryOf(unwanted, entry.key);
    if (!removal) return entry;
    return removal.marker === ":" ? [] : { ...entry, value: without(entry.value, removal.value) };
  });
  return { ...present, entries };
}

function applied(attributes: YamlNode, rule: YamlNode, kind: JobKind | "any"): YamlNode {
  const removal = nodeAt(rule, [`${kind}-job-remove`]);
  const addition = nodeAt(rule, [`${kind}-job`]);
  const rest = removal ? without(attributes, removal) : attributes;
  return addition ? mergeNodes(rest, addition) : rest;
}

const specAt = (match: YamlNode): Spec =>
  parseSpecFrom(textOf(match) ?? "", { file: match.file ?? "config", line: match.line });

export class JobRules {
  /** Lowest precedence first. */
  readonly #rules: readonly { rule: YamlNode; cases: { own: YamlNode; specs: Spec[] }[] }[];

  /** `rules` are in the order of config: the first has the last word. */
  constructor(
    rules: readonly YamlNode[],
    private readonly settings: RuleSettings,
  ) {
    this.#rules = rules.toReversed().map((rule) => ({
      rule,
      cases: itemsOf(nodeAt(rule, ["submapping"]))
        .toReversed()
        .map((own) => ({ own, specs: itemsOf(nodeAt(own, ["match"])).map(specAt) })),
    }));
  }

  forService(kind: JobKind, start: YamlNode): YamlNode {
    return this.#rules.reduce(
      (attributes, { rule }) => applied(applied(attributes, rule, "any"), rule, kind),
      start,
    );
  }

  async forBuild(node: ConcreteSpec, start: YamlNode): Promise<YamlNode> {
    const { providers, askService } = this.settings;
    let attributes = start;
    for (const { rule, cases } of this.#rules) {
      attributes = applied(applied(attributes, rule, "any"), rule, "build");
      const matching = cases.filter(({ specs }) =>
        specs.some((spec) => node.satisfies(spec, providers)),
      );
      const isMerged = textOf(nodeAt(rule, ["match_behavior"])) === "merge";
      // As in Spack, "first" counts from the bottom of the list.
      for (const { own } of isMerged ? matching : matching.slice(0, 1))
        attributes = applied(attributes, own, "build");
      const mapping = nodeAt(rule, ["dynamic-mapping"]);
      const answer = mapping && (await askService(toValue(mapping) as DynamicMapping, node));
      if (answer) attributes = mergeNodes(attributes, answer);
    }
    return attributes;
  }
}
