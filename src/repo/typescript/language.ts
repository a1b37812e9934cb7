import { dirname } from "node:path";
import type { Recipe } from "../../recipe/build-system.ts";
import type { Awaitable } from "../../recipe/definition.ts";
import { detectInstallations } from "../../recipe/detect-installations.ts";
import { declaredPatches } from "../../recipe/source-plan.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { formatLocation, TspackError } from "../../system/errors.ts";
import type { CreateRecipeLanguage } from "../recipe-language.ts";
import type { RecipeFile } from "../repository.ts";
import { compileRecipe } from "./compile.ts";
import { evaluateRecipe } from "./evaluate.ts";
import { openSession } from "./session.ts";
import { recipeError } from "./source-locations.ts";
import { RecipeWatch } from "./watch.ts";
import { withAttributes } from "./with-attributes.ts";

export interface LoadedRecipe {
  readonly recipe: Recipe;
  /** Runs the recipe's code, and gives whatever that throws a file and line. */
  readonly guard: <Result>(action: () => Awaitable<Result>) => Promise<Result>;
}

/** Enough to keep esbuild busy, without a large repository opening all its files at once. */
const COMPILED_AT_ONCE = 16;

export const typescriptLanguage: CreateRecipeLanguage = ({
  cacheDirectory,
  variables,
  warn,
  providers,
  attributesOf,
}) => {
  const loaded = new Map<string, Promise<LoadedRecipe>>();

  async function evaluate({ name, path }: RecipeFile, watch?: RecipeWatch): Promise<LoadedRecipe> {
    const compiled = await compileRecipe(path, cacheDirectory);
    const recipe = evaluateRecipe(compiled, watch?.scopeOf(compiled));
    return {
      recipe: withAttributes(recipe, attributesOf?.(name), warn),
      async guard(action) {
        try {
          return await action();
        } catch (error) {
          throw recipeError(error, compiled);
        } finally {
          watch?.report(compiled);
        }
      },
    };
  }

  function load(file: RecipeFile): Promise<LoadedRecipe> {
    const result = loaded.get(file.path) ?? evaluate(file);
    loaded.set(file.path, result);
    return result;
  }

  async function ask<Answer>(
    file: RecipeFile,
    question: (recipe: Recipe) => Awaitable<Answer>,
  ): Promise<Answer> {
    const { recipe, guard } = await load(file);
    return guard(() => question(recipe));
  }

  return {
    async index(files, report) {
      const { indexRecipe } = await import("./index-recipe.ts");
      await mapConcurrently(files, COMPILED_AT_ONCE, async (file) =>
        report(await indexRecipe(file, cacheDirectory)),
      );
    },

    openSession(options, peers) {
      // Outside a build each session has its own copy of a recipe, which sees its variables.
      const watch = options.build ? undefined : new RecipeWatch(options);
      return openSession(options, peers, watch ? (file) => evaluate(file, watch) : load, providers);
    },

    async detect(requests) {
      const found = requests.map(({ file, paths }) =>
        ask(file, ({ definition: { detection } }) =>
          detection ? detectInstallations(file.name, detection, paths, variables) : [],
        ).catch((error: unknown) => {
          if (!(error instanceof TspackError && error.source)) throw error;
          warn(`Cannot detect ${file.name}: ${formatLocation(error.source)}: ${error.message}`);
          return [];
        }),
      );
      return (await Promise.all(found)).flat();
    },

    runtimeRules: (file, compiler) =>
      ask(file, ({ definition }) => definition.runtimeRules?.(String(compiler.version)) ?? []),

    acceptsValue: (file, variant, value) =>
      ask(file, ({ definition }) =>
        [definition.variants?.[variant] ?? []]
          .flat()
          .some(({ values, disjointSets }) =>
            typeof values === "function" ? values(value) : !values && !disjointSets,
          ),
      ),

    findPatch: (file, sha256) =>
      ask(file, (recipe) =>
        declaredPatches(recipe, dirname(file.path)).find((patch) => patch.sha256 === sha256),
      ),
  };
};
