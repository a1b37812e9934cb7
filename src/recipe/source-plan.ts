import { resolve } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { parseSpec } from "../spec/parse.ts";
import { TspackError } from "../system/errors.ts";
import type { Patch, Resource, Source, SourcePlan } from "./behaviour.ts";
import type { Recipe } from "./build-system.ts";
import { longForm } from "./declare-directives.ts";
import type { CommonDefinition, SourceDefinition, VersionDefinition } from "./definition.ts";
import { patchDefinition, resolvePatch } from "./patches.ts";

export function hasCode({ definition, buildSystem }: Recipe): boolean {
  return definition.hasCode ?? buildSystem.phases.length > 0;
}

function sourceFrom(
  written: SourceDefinition,
  urls: readonly string[],
  recipeDirectory: string,
): Source | undefined {
  const { git, commit, tag, branch, submodules, directory } = written;
  const { sha256, expand = true, extension, fetchOptions } = written;
  const revision = commit ?? tag ?? branch;
  if (git && (revision || (urls.length === 0 && !directory))) {
    return { kind: "git", url: git, commit, tag, branch, submodules };
  }
  if (directory && !sha256) return { kind: "directory", path: resolve(recipeDirectory, directory) };
  if (urls.length === 0) return undefined;
  const checksum = sha256 === undefined ? undefined : { algorithm: "sha256", digest: sha256 };
  return { kind: "url", urls, checksum, expand, extension, fetchOptions };
}

/** What a version says about its source counts before what the package says. */
export function sourceOfVersion(
  definition: CommonDefinition,
  declared: VersionDefinition,
  recipeDirectory: string,
): Source | undefined {
  const { version } = declared;
  const shared = declared.url || declared.git || declared.directory ? {} : definition;
  const { url = [], git = definition.git, directory } = { ...shared, ...declared };
  const templates = typeof url === "function" ? [url(version)] : [url].flat();
  const urls = templates.map((template) => template.replaceAll("{version}", version));
  const { fetchOptions, submodules } = definition;
  return sourceFrom(
    { fetchOptions, submodules, ...declared, git, directory },
    urls,
    recipeDirectory,
  );
}

function declarationFor(
  node: ConcreteSpec,
  { versions = [] }: CommonDefinition,
): VersionDefinition {
  const version = node.version.toString();
  const reference = node.version.gitRef;
  const pinned = node.variants.get("commit");
  const revision =
    reference && (/^[0-9a-f]{40}$/.test(reference) ? { commit: reference } : { tag: reference });
  const declared = versions.find((each) => each.version === version) ?? { version, ...revision };
  return typeof pinned === "string" ? { ...declared, commit: pinned } : declared;
}

export function mainSource(
  recipe: Recipe,
  node: ConcreteSpec,
  recipeDirectory: string,
): Source | undefined {
  if (!hasCode(recipe)) return undefined;
  const declared = declarationFor(node, recipe.definition);
  const source = sourceOfVersion(recipe.definition, declared, recipeDirectory);
  if (source && (source.kind === "git" || !node.version.isGit)) return source;
  throw new TspackError(
    "NO_SOURCE",
    `The recipe has no source for ${node.name}@${declared.version}.`,
    {
      hint: recipe.definition.versions?.length
        ? `Choose a version that \`tspack info ${node.name}\` lists.`
        : "This recipe only describes an installation that the system has.",
    },
  );
}

export function resourcesOf(
  { definition }: Recipe,
  node: ConcreteSpec,
  recipeDirectory: string,
  applies = (when: string): boolean => node.satisfies(when),
): Resource[] {
  return (definition.resources ?? []).flatMap((resource) => {
    const { name, url, when = "", destination = "", placement } = resource;
    const urls = url ? [url.replaceAll("{version}", node.version.toString())] : [];
    const source = applies(when) && sourceFrom(resource, urls, recipeDirectory);
    return source ? { name, source, destination, placement } : [];
  });
}

/** Every patch that a recipe declares, for itself and for its dependencies. */
export function declaredPatches(
  { definition }: Recipe,
  recipeDirectory: string,
  applies: (when: string) => boolean = () => true,
): Patch[] {
  const { patches = [], dependencies = [], extends: extended = [] } = definition;
  const own = patches.filter((patch) => applies(patchDefinition(patch).when ?? ""));
  const forOthers = [...dependencies, ...extended]
    .map(longForm)
    .flatMap(({ when = "", patches = [] }) => (applies(when) ? patches : []));
  return [...own, ...forOthers].map((patch) => resolvePatch(patch, recipeDirectory));
}

/** What the node's version can need, whatever its variants and dependencies. */
export function possibleSources(
  recipe: Recipe,
  node: ConcreteSpec,
  recipeDirectory: string,
): SourcePlan {
  const canHold = (when: string): boolean => parseSpec(when).versions.contains(node.version);
  return {
    main: mainSource(recipe, node, recipeDirectory),
    resources: resourcesOf(recipe, node, recipeDirectory, canHold),
    patches: declaredPatches(recipe, recipeDirectory, canHold),
  };
}

/** The folders beside a recipe that hold sources. */
export function carriedDirectories({ definition }: Recipe, recipeDirectory: string): string[] {
  const { versions = [], resources = [] } = definition;
  const named = [definition, ...versions, ...resources].flatMap(({ directory }) => directory ?? []);
  return [...new Set(named)].map((directory) => resolve(recipeDirectory, directory));
}
