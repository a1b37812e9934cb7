import type { ModuleFileSettings } from "../config/schemas/modules.ts";
import { configuredModifications } from "../shell/configured-modifications.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import type { Spec } from "../spec/spec.ts";
import type { SourceLocation } from "../system/errors.ts";
import type { Conditional, ModuleRule } from "./settings.ts";

export type DependencySelection = NonNullable<ModuleFileSettings["autoload"]>;

/** What the rules that match one package say together. */
export interface MergedRules {
  autoload: DependencySelection;
  prerequisites: DependencySelection;
  template?: Conditional<string>;
  readonly load: string[];
  readonly conflicts: Conditional<string>[];
  readonly excludedVariables: string[];
  readonly suffixes: Map<string, Conditional<string>>;
  /** By action and variable, so that a later rule's value takes the place of an earlier one's. */
  readonly environment: Map<string, Conditional<EnvironmentModification>>;
}

export function mergeRules(
  rules: readonly ModuleRule[],
  matches: (spec: Spec) => boolean,
): MergedRules {
  const matching = rules.filter(({ when }) => !when || matches(when));
  const first = matching.findLastIndex(({ replaces }) => replaces);
  const merged: MergedRules = {
    autoload: "direct",
    prerequisites: "none",
    load: [],
    conflicts: [],
    excludedVariables: [],
    suffixes: new Map(),
    environment: new Map(),
  };
  for (const { value: rule, suffixes, source } of matching.slice(Math.max(first, 0))) {
    const placed = <Value>(value: Value): { value: Value; source?: SourceLocation } => ({
      value,
      source,
    });
    merged.autoload = rule.autoload ?? merged.autoload;
    merged.prerequisites = rule.prerequisites ?? merged.prerequisites;
    if (rule.template) merged.template = placed(rule.template);
    merged.load.push(...(rule.load ?? []));
    merged.conflicts.push(...(rule.conflict ?? []).map(placed));
    merged.excludedVariables.push(...(rule.filter?.exclude_env_vars ?? []));
    for (const suffix of suffixes) merged.suffixes.set(String(suffix.when), suffix);
    for (const change of configuredModifications(rule.environment)) {
      merged.environment.set(`${change.action} ${change.name}`, placed(change));
    }
  }
  return merged;
}
