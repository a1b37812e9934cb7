/* Compares what a spec asks for with what the recipes declare. */
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { detectHost } from "../../spec/host.ts";
import { parseSpec } from "../../spec/parse.ts";
import { Spec } from "../../spec/spec.ts";
import { spelledBoolean, variantText, type VariantConstraint } from "../../spec/variant.ts";
import { Version } from "../../spec/version.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { error, warning, type Problem } from "./finding.ts";

/** Any package can have these. */
const IMPLICIT_VARIANTS = ["dev_path", "commit", "patches"];

const normal = (value: string | boolean): string => String(spelledBoolean(String(value)) ?? value);

export function variantProblem(
  recipe: RecipeMetadata,
  wanted: VariantConstraint,
): Problem | undefined {
  const { name, values } = wanted;
  if (wanted.propagate || IMPLICIT_VARIANTS.includes(name)) return undefined;
  const definitions = recipe.variants.filter((variant) => variant.name === name);
  if (definitions.length === 0) {
    const known = recipe.variants.map((variant) => variant.name);
    return error(`${recipe.name} has no variant "${name}".`, didYouMean(name, known));
  }
  if (values.length > 1 && !definitions.some(({ multi }) => multi)) {
    return error(`The variant ${name} of ${recipe.name} takes one value, not ${values.join(",")}.`);
  }
  if (definitions.some((definition) => definition.values === null)) return undefined;
  const allowed = [...new Set(definitions.flatMap((each) => each.values ?? []).map(normal))];
  if (values.every((value) => allowed.includes(normal(value)))) return undefined;
  return error(
    `${recipe.name} cannot have ${variantText(wanted).trim()}.`,
    `The values are: ${allowed.join(", ")}.`,
  );
}

export class ConstraintChecker {
  readonly #specs = new Map<string, Spec>();
  readonly #advice = new Map<string, string | undefined>();
  readonly #versions = new Map<RecipeMetadata, Version[]>();

  constructor(private readonly catalog: RecipeCatalog) {}

  /** Recipes repeat the same few texts. */
  parse(text: string): Spec {
    const spec = this.#specs.get(text) ?? parseSpec(text);
    this.#specs.set(text, spec);
    return spec;
  }

  /** Undefined for a broken one too, which is reported once and for itself. */
  recipe(name: string, namespace?: string): RecipeMetadata | undefined {
    try {
      return this.catalog.metadata(name, namespace);
    } catch (thrown) {
      if (thrown instanceof TspackError && thrown.code === "BROKEN_RECIPE") return undefined;
      throw thrown;
    }
  }

  isVirtual(name: string): boolean {
    return this.catalog.providersOf(name).length > 0;
  }

  unknownName(name: string): Problem | undefined {
    const { catalog } = this;
    if (catalog.has(name) || this.isVirtual(name)) return undefined;
    if (!this.#advice.has(name)) {
      const known = [...catalog.packageNames(), ...catalog.virtualNames()];
      this.#advice.set(name, didYouMean(name, known) ?? catalog.unknownPackageHint);
    }
    return error(`There is no package "${name}".`, this.#advice.get(name));
  }

  /** A recipe without versions stands for externals, which may have any. */
  hasVersion(recipe: RecipeMetadata, { versions }: Spec): boolean {
    if (versions.isAny || recipe.versions.length === 0 || versions.concrete?.isGit) return true;
    const declared =
      this.#versions.get(recipe) ?? recipe.versions.map(({ version }) => Version.parse(version));
    this.#versions.set(recipe, declared);
    return declared.some((version) => versions.contains(version));
  }

  #hidesVersions({ skipVersionAudit = [] }: RecipeMetadata): boolean {
    return skipVersionAudit.some((machine) =>
      new Spec(detectHost()).satisfies(this.parse(machine)),
    );
  }

  /** What keeps a package from being as `spec` demands. */
  demandProblems(spec: Spec): Problem[] {
    const { name = "", namespace, versions } = spec;
    const recipe = this.recipe(name, namespace);
    const problems = [this.unknownName(name), ...this.mentionProblems(spec, recipe)];
    if (recipe && !this.hasVersion(recipe, spec) && !this.#hidesVersions(recipe)) {
      problems.push(
        error(`No version of ${name} is in @${versions}.`, `\`tspack info ${name}\` lists them.`),
      );
    } else if (this.isVirtual(name) && !versions.isAny && !this.#isProvided(spec)) {
      problems.push(error(`Nothing provides ${name}@${versions}.`));
    }
    return problems.filter((problem) => problem !== undefined);
  }

  /** Faults in the variants of `spec`, which is about `recipe`, and in the packages that it names below. */
  mentionProblems(spec: Spec, recipe: RecipeMetadata | undefined): Problem[] {
    const own = [...spec.variants.values()].flatMap(
      (wanted) => (recipe && variantProblem(recipe, wanted)) ?? [],
    );
    const below = spec.edges.flatMap(({ spec: child }) => {
      const unknown = child.name === undefined ? undefined : this.unknownName(child.name);
      // It may be about a package in a repository that this site does not use.
      if (unknown) return warning(unknown.message, unknown.hint);
      return this.mentionProblems(child, this.recipe(child.name ?? "", child.namespace));
    });
    return [...own, ...below];
  }

  /** Also says why the condition `when` on `recipe` can never hold. */
  conditionProblems(when: Spec, recipe: RecipeMetadata): Problem[] {
    if (when.name !== undefined && when.name !== recipe.name) {
      return [
        error(
          `It names ${when.name}, but is about ${recipe.name}.`,
          `For a dependency, write ^${when.name}.`,
        ),
      ];
    }
    const problems = this.mentionProblems(when, recipe);
    if (problems.length > 0) return problems;
    if (!this.hasVersion(recipe, when)) {
      return [warning(`It never holds: no version of ${recipe.name} is in @${when.versions}.`)];
    }
    return [...when.variants.keys()].flatMap((name) => {
      const conditions = recipe.variants
        .filter((each) => each.name === name)
        .map((each) => each.when);
      if (
        conditions.length === 0 ||
        conditions.some((each) => each === "" || this.parse(each).intersects(when))
      )
        return [];
      return warning(
        `It never holds: the variant ${name} exists only for ${conditions.map((each) => `"${each}"`).join(" or ")}.`,
      );
    });
  }

  #isProvided({ name = "", versions }: Spec): boolean {
    return this.catalog.providersOf(name).some((provider) =>
      this.recipe(provider)?.provides.some(({ spec }) => {
        const provided = this.parse(spec);
        return provided.name === name && provided.versions.intersects(versions);
      }),
    );
  }
}
