import type { EnvironmentModification } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { SPEC_ATTRIBUTE_NAMES } from "../spec/format-attributes.ts";
import { citing, type Warn } from "../system/errors.ts";
import type { Module, ModuleLayout } from "./layout.ts";
import { identifier } from "./quoting.ts";

const FIELD_OR_ESCAPE = /\\([{}])|(\$?)\{(?:[%@/]|\w+=)?(?:\^[\w-]+\.)?(\w+)[\w.:-]*\}/g;

/** Fills in fields such as `{prefix}`. Other braces, as in JSON or `${HOME}`, are text. */
function fillFields(
  text: string,
  fill: (field: string) => string,
  onUnknown: (field: string) => void,
): string {
  return text.replace(FIELD_OR_ESCAPE, (field, brace?: string, dollar?: string, head?: string) => {
    if (brace) return brace;
    if (["hash", ...SPEC_ATTRIBUTE_NAMES].includes(head?.toLowerCase() ?? "")) {
      return dollar + fill(dollar ? field.slice(1) : field);
    }
    if (!dollar) onUnknown(field);
    return field;
  });
}

function configuredChange(
  layout: ModuleLayout,
  node: ConcreteSpec,
  change: EnvironmentModification,
): EnvironmentModification {
  const fill = (field: string): string => layout.format(node, field);
  const onUnknown = (field: string): void =>
    layout.sources.warn(
      `${field} in modules.yaml is no attribute of a spec, so it stays as it is.`,
    );
  const upperCase = (field: string): string => identifier(fill(field).toUpperCase());
  const name = fillFields(change.name, upperCase, onUnknown);
  if (!("value" in change)) return { ...change, name };
  return { ...change, name, value: fillFields(change.value, fill, onUnknown) };
}

/** Both tools hand names and line breaks to the shell unquoted, which would run what follows. */
export function fitForShells(
  change: EnvironmentModification,
  owner: string,
  warn: Warn,
): EnvironmentModification | [] {
  if (!/^[A-Za-z_]\w*$/.test(change.name)) {
    warn(`The module of ${owner} leaves out "${change.name}": no shell variable has such a name.`);
    return [];
  }
  if (!("value" in change) || !/[\n\0]/.test(change.value)) return change;
  warn(`A module cannot set a line break, so ${change.name} of ${owner} has spaces instead.`);
  return { ...change, value: change.value.replace(/[\n\0]/g, " ") };
}

/** What a module changes: what its package needs to run, then what modules.yaml adds. */
export function moduleModifications(
  layout: ModuleLayout,
  { node, rules }: Module,
  ofPackage: readonly EnvironmentModification[],
): EnvironmentModification[] {
  const configured = [...rules.environment.values()].map(({ value, source }) =>
    citing(source, () => configuredChange(layout, node, value)),
  );
  return [...ofPackage, ...configured]
    .map((change) =>
      change.name.includes("-") ? { ...change, name: change.name.replaceAll("-", "_") } : change,
    )
    .filter(({ name }) => !rules.excludedVariables.includes(name))
    .flatMap((change) => fitForShells(change, node.name, layout.sources.warn));
}
