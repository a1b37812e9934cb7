import { readFileSync } from "node:fs";
import type { Directive, RecipeMetadata, VersionDeclaration } from "../../recipe/metadata.ts";
import { Version } from "../../spec/version.ts";
import { TspackError } from "../../system/errors.ts";
import {
  sourcesOfVersions,
  type RecipeAccess,
  type SourceAnswer,
} from "../releases/version-sources.ts";
import { placeOf } from "./audit-directives.ts";
import { error, warning, type Finding, type Problem } from "./finding.ts";

/** GitHub abbreviates the hashes in a patch more or less as the repository grows. */
const UNSTABLE_PATCH = /^https:\/\/github\.com\/.+\/(commit|pull)\/[^?]+\.(patch|diff)$/;

function findingAt(
  recipe: RecipeMetadata,
  place: Omit<Directive, "when">,
  problem: Problem,
): Finding {
  return {
    ...problem,
    check: "PKG-PROPERTIES",
    package: recipe.name,
    source: placeOf(recipe, place),
  };
}

function textFindings(recipe: RecipeMetadata): Finding[] {
  const findings: Finding[] = [];
  const add = (place: Omit<Directive, "when">, problem: Problem): number =>
    findings.push(findingAt(recipe, place, problem));
  if (recipe.name !== recipe.name.toLowerCase()) add({}, warning("The name has capital letters."));
  if (!recipe.description) add({}, warning("It has no description."));
  const text = readFileSync(recipe.files[0], "utf8");
  for (const { index } of text.matchAll(
    /\bFIXME: (Say what|Give the|Set `url`|Build and|The makefile|Add |Put a|Remove this)/g,
  )) {
    add(
      { line: text.slice(0, index).split("\n").length },
      warning("A note from the template is still to be dealt with."),
    );
  }
  for (const resource of recipe.resources ?? []) {
    if (resource.url && !resource.sha256)
      add(resource, error(`The resource ${resource.name} has no sha256 checksum.`));
  }
  for (const patch of [
    ...recipe.patches,
    ...recipe.dependencies.flatMap(({ patches = [] }) => patches),
  ]) {
    if (!UNSTABLE_PATCH.test(patch.location ?? "")) continue;
    add(
      patch,
      warning(`The checksum of ${patch.location} can change.`, "Add ?full_index=1 to the address."),
    );
  }
  return findings;
}

function sourceProblem(name: string, version: string, source: SourceAnswer): Problem | undefined {
  if (source instanceof TspackError)
    return error(`Version ${version} cannot be fetched: ${source.message.split("\n")[0]}`);
  if (source?.kind !== "url") return undefined;
  const hint = `\`tspack checksum ${name} ${version}\` works out its sha256.`;
  const algorithm = source.checksum?.algorithm;
  if (algorithm === "md5" || algorithm === "sha1") {
    return warning(
      `Version ${version} has only an ${algorithm} checksum, which can be forged.`,
      hint,
    );
  }
  if (algorithm) return undefined;
  // What changes from day to day can have none.
  const isExcused = source.manualDownload !== undefined || Version.parse(version).isDevelop;
  const problem = isExcused ? warning : error;
  return problem(`Version ${version} has no checksum.`, hint);
}

/** The index settles most versions, so that few recipes have to run. */
function isInDoubt(recipe: RecipeMetadata, version: VersionDeclaration): boolean {
  if (!recipe.hasCode) return false;
  // A recipe that can work out one address can nearly always work out the rest.
  const isUnplaced = ({ sha256, url }: VersionDeclaration): boolean => !!sha256 && !url;
  if (version.sha256) return !recipe.url && version === recipe.versions.find(isUnplaced);
  return !((version.commit ?? version.tag ?? version.branch) && (version.git ?? recipe.git));
}

export async function auditProperties(
  recipes: readonly RecipeMetadata[],
  access: RecipeAccess,
): Promise<Finding[]> {
  const doubts = recipes.flatMap((recipe) =>
    recipe.versions
      .filter((each) => isInDoubt(recipe, each))
      .map((declared) => ({ recipe, declared })),
  );
  const sources = await sourcesOfVersions(
    doubts.map(({ recipe, declared }) => [recipe, declared.version]),
    access,
  );
  const ofSources = doubts.flatMap(({ recipe, declared }, index) => {
    const problem = sourceProblem(recipe.name, declared.version, sources[index]);
    return problem ? findingAt(recipe, declared, problem) : [];
  });
  return [...recipes.flatMap(textFindings), ...ofSources];
}
