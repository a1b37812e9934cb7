import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import * as api from "../../recipe/api.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { API_MODULE, type CompiledRecipe } from "./compile.ts";
import { recipeError, scriptNameOf } from "./source-locations.ts";

/** The engine's own words would name a variable that the compiler made up. */
function explainMissingImport(error: TspackError): TspackError {
  const name = /import_recipe\d*\.(\w+)\) is not a function/.exec(error.message)?.[1];
  if (name === undefined) return error;
  return new TspackError(error.code, `${API_MODULE} has no "${name}".`, {
    hint: didYouMean(name, Object.keys(api)),
    source: error.source,
  });
}

export const importFor = ({ path }: CompiledRecipe, id: string): unknown =>
  id === API_MODULE ? api : createRequire(path)(id);

/** Runs a compiled recipe and returns what it exports. `extras` are further variables in scope. */
export function evaluateRecipe(
  compiled: CompiledRecipe,
  extras: Record<string, unknown> = {},
): api.Recipe {
  const require = (id: string): unknown => importFor(compiled, id);
  const module = { exports: {} as { default?: Partial<api.Recipe> } };
  const scope = { module, exports: module.exports, require, ...extras };
  try {
    const body = compileFunction(compiled.code, Object.keys(scope), {
      filename: scriptNameOf(compiled),
    });
    Reflect.apply(body, undefined, Object.values(scope));
  } catch (error) {
    const located = recipeError(error, compiled);
    throw located instanceof TspackError ? explainMissingImport(located) : located;
  }
  const recipe = module.exports.default;
  if (recipe?.buildSystem) return recipe as api.Recipe;
  throw new TspackError("BROKEN_RECIPE", "The file does not export a package.", {
    hint: "End it with `export default cmakePackage({ ... })`, or another build system's function.",
    source: { file: compiled.path, line: 1 },
  });
}
