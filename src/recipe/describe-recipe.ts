import { dirname, resolve } from "node:path";
import { toPythonPattern } from "../config/python-pattern.ts";
import { parseSpec } from "../spec/parse.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import type { Recipe } from "./build-system.ts";
import type { DefinitionPart } from "./checks.ts";
import { declareDirectives, itemsOf, type Declarer } from "./declare-directives.ts";
import type { RecipeMetadata, VersionDeclaration } from "./metadata.ts";
import { patchDefinition, resolvePatch } from "./patches.ts";
import { hasCode, sourceOfVersion } from "./source-plan.ts";

export interface RecipeIdentity {
  readonly name: string;
  readonly namespace: string;
  readonly path: string;
  readonly contentHash: string;
}

function declarerFor(files: string[], onInput: (path: string) => void): Declarer {
  const directory = dirname(files[0]);
  const declarer: Declarer = {
    directive({ source: { file, line } }, when = "") {
      if (!files.includes(file)) files.push(file);
      return { when, line, file: files.indexOf(file) || undefined };
    },
    patch(written, part) {
      const { file, url, when } = patchDefinition(written);
      if (file !== undefined) onInput(resolve(directory, file));
      try {
        return {
          sha256: resolvePatch(written, directory).sha256,
          location: file ?? url,
          ...declarer.directive(part, when),
        };
      } catch (error) {
        return part.fail(`cannot be read: ${messageOf(error)}`);
      }
    },
  };
  return declarer;
}

function declareVersions(
  recipe: Recipe,
  path: string,
  part: DefinitionPart,
  declarer: Declarer,
): VersionDeclaration[] {
  return itemsOf(recipe.definition, "versions", part).map(([each, at]) => {
    const { version, preferred, deprecated, sha256, commit, tag, branch } = each;
    const source = hasCode(recipe)
      ? sourceOfVersion(recipe.definition, each, dirname(path))
      : undefined;
    const { line, file } = declarer.directive(at);
    const url = source?.kind === "url" ? source.urls[0] : undefined;
    const git = source?.kind === "git" ? source.url : undefined;
    return { version, preferred, deprecated, url, sha256, git, commit, tag, branch, line, file };
  });
}

/** A misspelt variant would make a condition that silently never holds. */
function checkConditions(metadata: RecipeMetadata): void {
  const known = new Set([
    "dev_path",
    "commit",
    "patches",
    ...metadata.variants.map(({ name }) => name),
  ]);
  const { variants, dependencies, conflicts, requires, provides, patches, splices = [] } = metadata;
  const directives = [variants, dependencies, conflicts, requires, provides, patches, splices];
  for (const directive of directives.flat()) {
    const unknown = [...parseSpec(directive.when).variants.keys()].find((name) => !known.has(name));
    if (!unknown) continue;
    const problem = `The condition "${directive.when}" names a variant that ${metadata.name} lacks.`;
    throw new TspackError("BROKEN_RECIPE", problem, {
      hint: didYouMean(unknown, known),
      source: { file: metadata.files[directive.file ?? 0], line: directive.line },
    });
  }
}

/** The metadata of a checked recipe. `onInput` is told of each other file that it comes from. */
export function describeRecipe(
  recipe: Recipe,
  { name, namespace, path, contentHash }: RecipeIdentity,
  part: DefinitionPart,
  onInput: (path: string) => void,
): RecipeMetadata {
  const { definition, buildSystem } = recipe;
  const { description, homepage, git, maintainers, license, extendable, detection } = definition;
  const { url, listUrl, listDepth } = definition;
  const files = [path];
  const declarer = declarerFor(files, onInput);
  const variants = {
    build_system: {
      default: buildSystem.name,
      values: [buildSystem.name],
      description: "How the package is built",
    },
    ...buildSystem.directives.variants,
  };
  const inherited = declareDirectives({ ...buildSystem.directives, variants }, part, declarer);
  const own = declareDirectives(definition, part, declarer);
  const replaced = own.variants.filter(({ when }) => when === "").map((variant) => variant.name);
  const metadata: RecipeMetadata = {
    name,
    namespace,
    files,
    contentHash,
    description,
    homepage,
    url: typeof url === "function" ? undefined : [url].flat()[0],
    listUrl,
    listDepth,
    git,
    maintainers,
    extendable,
    licenses: license === undefined ? undefined : [{ spec: license, when: "" }],
    redistribution: definition.redistribute && [
      { source: true, binary: true, ...definition.redistribute, when: "" },
    ],
    tags: [...new Set([...(definition.tags ?? []), ...(detection ? ["detectable"] : [])])],
    hasCode: hasCode(recipe),
    hasRuntimeRules: definition.runtimeRules && true,
    executables: detection?.executables?.map(toPythonPattern),
    libraries: detection?.libraries?.map(toPythonPattern),
    unresolvedLibraries: definition.unresolvedLibraries,
    phases: buildSystem.phases.map((phase) => phase.name),
    tests: definition.tests && Object.keys(definition.tests),
    versions: declareVersions(recipe, path, part, declarer),
    ...own,
    variants: [
      ...inherited.variants.filter((each) => !replaced.includes(each.name)),
      ...own.variants,
    ],
    dependencies: [...inherited.dependencies, ...own.dependencies],
    extends: [...inherited.extends, ...own.extends],
    resources:
      definition.resources &&
      itemsOf(definition, "resources", part).map(([{ name, url, sha256, git, when }, at]) => ({
        ...{ name, url, sha256, git },
        ...declarer.directive(at, when),
      })),
    splices:
      definition.canSplice &&
      itemsOf(definition, "canSplice", part).map(([{ target, when, matchVariants }, at]) => ({
        target,
        matchVariants,
        ...declarer.directive(at, when),
      })),
    patches: itemsOf(definition, "patches", part).map((item) => declarer.patch(...item)),
  };
  checkConditions(metadata);
  return metadata;
}
