import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import type { Recipe } from "../../recipe/build-system.ts";
import { checkDefinition } from "../../recipe/check-definition.ts";
import { Place } from "../../recipe/checks.ts";
import { describeRecipe } from "../../recipe/describe-recipe.ts";
import { filesBelow } from "../../recipe/find-files.ts";
import { carriedDirectories } from "../../recipe/source-plan.ts";
import { TspackError } from "../../system/errors.ts";
import type { IndexedRecipe } from "../recipe-language.ts";
import type { RecipeFile } from "../repository.ts";
import { compileRecipe, type CompiledRecipe } from "./compile.ts";
import { evaluateRecipe } from "./evaluate.ts";
import { locateLiterals } from "./locate-literals.ts";
import { recipeError } from "./source-locations.ts";

/** Sources beside a recipe have no checksum of their own, so they count as part of it. */
function contentHashOf(
  recipe: Recipe,
  { path, inputs }: CompiledRecipe,
  onInput: (path: string) => void,
): string {
  const carried = carriedDirectories(recipe, dirname(path)).flatMap((folder) => {
    onInput(folder);
    return filesBelow(folder, /^[^.]/);
  });
  const hash = createHash("sha256");
  for (const file of [...Object.keys(inputs), ...carried]) {
    onInput(file);
    if (carried.includes(file)) onInput(dirname(file));
    hash.update(`${relative(path, file)}\0`).update(readFileSync(file));
  }
  return hash.digest("hex");
}

function readChecked(compiled: CompiledRecipe): { recipe: Recipe; place: Place } {
  // Once as it is, because the wrapped literals shift the columns that errors are traced by.
  evaluateRecipe(compiled);
  const { code, scope, locate } = locateLiterals(compiled);
  const recipe = evaluateRecipe({ ...compiled, code }, scope);
  const place = new Place(locate, locate(recipe.definition) ?? { file: compiled.path });
  checkDefinition(recipe, place);
  return { recipe, place };
}

export async function indexRecipe(
  file: RecipeFile,
  cacheDirectory: string,
): Promise<IndexedRecipe> {
  const {
    name,
    path,
    repository: { namespace },
  } = file;
  const inputs: string[] = [];
  const onInput = (input: string): void => void inputs.push(input);
  let compiled: CompiledRecipe | undefined;
  try {
    compiled = await compileRecipe(path, cacheDirectory);
    inputs.push(...Object.keys(compiled.inputs));
    const { recipe, place } = readChecked(compiled);
    const contentHash = contentHashOf(recipe, compiled, onInput);
    const metadata = describeRecipe(recipe, { name, namespace, path, contentHash }, place, onInput);
    return { file, inputs, metadata };
  } catch (thrown) {
    const error = compiled ? recipeError(thrown, compiled) : thrown;
    if (!(error instanceof TspackError)) throw error;
    const { source = { file: path }, hint } = error;
    const message = hint ? `${error.message} ${hint}` : error.message;
    return { file, inputs: [...inputs, source.file], error: { message, source } };
  }
}
