import type { Directive, RecipeMetadata } from "../../recipe/metadata.ts";
import { newestFirst, preferredVersion } from "../../recipe/version-order.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { Version } from "../../spec/version.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";

/** What `info --json` prints. It names each field, since the index may change and this may not. */
export function recipeRecord(recipe: RecipeMetadata, spec: Spec): object {
  const {
    name,
    namespace,
    description,
    homepage,
    maintainers = [],
    tags,
    phases = [],
    tests = [],
  } = recipe;
  const applying = <Item extends Directive>(
    items: readonly Item[] = [],
    ...keys: (keyof Item)[]
  ): object[] =>
    items
      .filter(({ when }) => spec.intersects(parseSpec(when)))
      .map((item) => ({
        ...Object.fromEntries(keys.map((key) => [key, item[key]])),
        when: item.when || null,
      }));
  const versions = newestFirst(recipe.versions).filter(({ version }) =>
    spec.versions.contains(Version.parse(version)),
  );
  return {
    ...{
      name,
      namespace,
      file: recipe.files[0],
      description,
      homepage,
      maintainers,
      tags,
      phases,
      tests,
    },
    detectable: (recipe.executables ?? recipe.libraries) !== undefined,
    preferredVersion: preferredVersion(versions)?.version ?? null,
    versions: versions.map(
      ({ version, deprecated = false, url, sha256, git, commit, tag, branch }) => ({
        version,
        deprecated,
        url,
        sha256,
        git,
        commit,
        tag,
        branch,
      }),
    ),
    variants: applying(recipe.variants, "name", "default", "values", "multi", "description"),
    dependencies: applying(recipe.dependencies, "spec", "types"),
    provides: applying(recipe.provides, "spec"),
    conflicts: applying(recipe.conflicts, "spec", "message"),
    licenses: applying(recipe.licenses, "spec"),
  };
}

export function recipeFor(
  repos: Repositories,
  { name, namespace, variants }: Spec,
): RecipeMetadata {
  if (!name) throw usageError("info needs the name of a package.");
  const recipe = requireRecipe(repos, { name, namespace });
  const known = recipe.variants.map((variant) => variant.name);
  const unknown = [...variants.keys()].find((variant) => !known.includes(variant));
  if (unknown) {
    throw new TspackError("UNKNOWN_VARIANT", `${name} has no variant "${unknown}".`, {
      hint: didYouMean(unknown, known),
    });
  }
  return recipe;
}
