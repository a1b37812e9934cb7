import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import * as api from "../../recipe/api.ts";
import { TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { API_MODULE, type CompiledRecipe } from "./compile.ts";
import { recipeError, scriptNameOf } from "./source-locations.ts";

/** Runs a compiled recipe and returns what it exports. `extras` are further variables in scope. */
export function evaluateRecipe(
  compiled: CompiledRecipe,
  extras: Record<string, unknown> = {},
): api.Recipe {
  const checkedApi = new Proxy(api, {
    get(target, name: string) {
      if (name in target) return target[name as keyof typeof api];
      throw new TspackError("BROKEN_RECIPE", `${API_MODULE} has no "${name}".`, {
        hint: didYouMean(name, Object.keys(api)),
      });
    },
  });
  const require = (id: string): unknown =>
    id === API_MODULE ? checkedApi : createRequire(compiled.path)(id);
  const module = { exports: {} as { default?: Partial<api.Recipe> } };
  const scope = { module, exports: module.exports, require, ...extras };
  try {
    const body = compileFunction(compiled.code, Object.keys(scope), {
      filename: scriptNameOf(compiled),
    });
    Reflect.apply(body, undefined, Object.values(scope));
  } catch (error) {
    throw recipeError(error, compiled);
  }
  const recipe = module.exports.default;
  if (recipe?.buildSystem) return recipe as api.Recipe;
  throw new TspackError("BROKEN_RECIPE", "The file does not export a package.", {
    hint: "End it with `export default cmakePackage({ ... })`, or another build system's function.",
    source: { file: compiled.path, line: 1 },
  });
}
