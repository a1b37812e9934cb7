/* The parts of what `info` prints. Each returns its lines, without the heading. */
import type { Directive, RecipeMetadata, VersionDeclaration } from "../../recipe/metadata.ts";
import { parseSpec } from "../../spec/parse.ts";
import { compareText } from "../../spec/sorting.ts";
import type { Spec } from "../../spec/spec.ts";
import { wrapWords } from "../../system/wrap-words.ts";

export interface DirectiveFilter {
  /** Directives whose conditions contradict it are left out. */
  readonly spec: Spec;
  /** Group by condition rather than sort by name. */
  readonly byCondition: boolean;
}

interface Item extends Directive {
  readonly name: string;
  readonly detail?: string;
  readonly description?: string;
}

/** As one paragraph, whatever its own line breaks. */
export const paragraph = (text: string, width: number): string[] =>
  wrapWords(text.replace(/\s+/g, " "), width);

function itemLines(items: readonly Item[], { spec, byCondition }: DirectiveFilter): string[] {
  const applying = items
    .filter(({ when }) => spec.intersects(parseSpec(when)))
    .sort((a, b) => (byCondition && compareText(a.when, b.when)) || compareText(a.name, b.name));
  const width = Math.min(32, Math.max(...applying.map(({ name }) => name.length)) + 3);
  return applying.flatMap(({ name, detail = "", description = "", when }, position) => {
    const indent = byCondition && when !== "" ? "  " : "";
    const own = `${indent}${name.padEnd(width)} ${detail}`.trimEnd();
    const text = paragraph(description, 68).map((line) => `${indent}    ${line}`);
    if (when === "") return [own, ...text];
    if (!byCondition) return [own, `  when ${when}`, ...text];
    return [...(applying[position - 1]?.when === when ? [] : [`when ${when}`]), own, ...text];
  });
}

export function variantLines({ variants }: RecipeMetadata, selection: DirectiveFilter): string[] {
  const items = variants.map((variant): Item => {
    const values = variant.values?.map(String).sort().join(", ") ?? "any";
    return {
      ...variant,
      name: `${variant.name} [${variant.default}]`,
      detail: variant.multi ? `${values} (one or more)` : values,
    };
  });
  return itemLines(items, selection);
}

export function dependencyLines(
  { dependencies }: RecipeMetadata,
  selection: DirectiveFilter,
): string[] {
  const items = dependencies.map(({ spec, when, types }) => ({
    name: spec,
    when,
    detail: types.join(", "),
  }));
  return itemLines(items, selection);
}

export function specLines(
  declared: readonly (Directive & { spec: string })[],
  selection: DirectiveFilter,
): string[] {
  return itemLines(
    declared.map(({ spec, when }) => ({ name: spec, when })),
    selection,
  );
}

function originOf(
  { url, git, commit, tag, branch }: VersionDeclaration,
  recipe: RecipeMetadata,
): string {
  const revision = commit
    ? `at commit ${commit}`
    : tag
      ? `at tag ${tag}`
      : branch && `on branch ${branch}`;
  if (revision ?? (git && !url)) return `[git] ${git ?? recipe.git} ${revision ?? ""}`;
  return url ?? "";
}

export function versionLines(
  recipe: RecipeMetadata,
  versions: readonly VersionDeclaration[],
): string[] {
  const width = Math.max(...recipe.versions.map(({ version }) => version.length)) + 4;
  return versions.map((each) => (each.version.padEnd(width) + originOf(each, recipe)).trimEnd());
}
