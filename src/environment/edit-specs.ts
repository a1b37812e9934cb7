/* Edits to the lists of specs. Only the lines concerned are rewritten. */
import type { Config } from "../config/config.ts";
import type { Scope } from "../config/scope.ts";
import { readToolchains } from "../config/toolchains.ts";
import type { YamlDocument } from "../config/yaml/document.ts";
import { entryOf, itemsOf, textOf, type YamlPath } from "../config/yaml/tree.ts";
import { parseSpecs } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";
import { expandToolchains } from "../spec/toolchain.ts";
import { TspackError } from "../system/errors.ts";
import type { Environment } from "./environment.ts";
import { definitionApplies, SpecLists, type ListedSpec } from "./spec-lists.ts";

/** The list of roots, as opposed to a definition. */
export const ROOT_LIST = "specs";

export function listedIn(environment: Environment, list: string): readonly ListedSpec[] {
  if (list === ROOT_LIST) return environment.groups.flatMap(({ specs }) => specs);
  return new SpecLists(environment.config).named(list);
}

/** A list may be written in parts: in groups, or as several definitions of one name. */
function partsOf(sections: YamlDocument, list: string, config: Config): YamlPath[] {
  const key = list === ROOT_LIST ? ROOT_LIST : "definitions";
  const parts = itemsOf(sections.node([key])).flatMap((item, at) =>
    entryOf(item, list) && definitionApplies(item, config.inputs) ? [[key, at, list]] : [],
  );
  // Last, as taking an item out of it moves the groups.
  return list === ROOT_LIST ? [...parts, [ROOT_LIST]] : parts;
}

export function manifestScopeOf({ config, manifestPath }: Environment): Scope {
  return (
    config.scopes.find(({ path, writable }) => path === manifestPath && writable) ??
    config.scopeNamed("env")
  );
}

/** The scopes whose files hold parts of the list, the highest first. */
function scopesWith(environment: Environment, list: string): Scope[] {
  const { config } = environment;
  if (list === ROOT_LIST) return [manifestScopeOf(environment)];
  return config.scopes
    .filter((scope) => config.getIn(scope, "definitions").some((definition) => list in definition))
    .reverse();
}

export function appendSpecs(environment: Environment, list: string, specs: readonly Spec[]): void {
  const { config } = environment;
  let isDone = false;
  for (const scope of scopesWith(environment, list)) {
    if (isDone) break;
    config.editSections(scope, "definitions", (sections) => {
      const part = list === ROOT_LIST ? [ROOT_LIST] : partsOf(sections, list, config).at(0);
      if (!part) return;
      for (const spec of specs) sections.append(part, spec.toQualifiedString());
      isDone = true;
    });
  }
  environment.reload();
  if (isDone) return;
  throw new TspackError("CANNOT_EDIT", `No definition of "${list}" applies on this machine.`, {
    hint: "Add the spec by hand, with `tspack config edit`.",
  });
}

/**
 * Shows `replace` each spec that is written out in the list, both as written and with toolchains
 * filled in. It returns the first to keep it, another spec, or nothing to remove it.
 */
export function replaceSpecs(
  environment: Environment,
  list: string,
  replace: (written: Spec, expanded: Spec) => Spec | undefined,
): void {
  const { config } = environment;
  const toolchains = readToolchains(config);
  for (const scope of scopesWith(environment, list)) {
    config.editSections(scope, "definitions", (sections) => {
      for (const part of partsOf(sections, list, config)) {
        for (const [at, item] of [...itemsOf(sections.node(part)).entries()].reverse()) {
          const text = textOf(item)?.trim();
          if (text === undefined || text.startsWith("$")) continue;
          const written = parseSpecs(text);
          const wanted = written.flatMap(
            (spec) => replace(spec, expandToolchains(spec, toolchains)) ?? [],
          );
          if (written.every((spec, index) => spec === wanted[index])) continue;
          const texts = wanted.map((spec) => spec.toQualifiedString());
          if (texts.length === 0) sections.remove([...part, at]);
          else sections.set([...part, at], texts[0]);
          for (const other of texts.slice(1)) sections.append(part, other);
        }
      }
    });
  }
  environment.reload();
}
