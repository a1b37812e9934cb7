import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { Recipe } from "../../recipe/build-system.ts";
import { checkDefinition } from "../../recipe/check-definition.ts";
import { DefinitionPart } from "../../recipe/checks.ts";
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

/** A file may be added to any of them, even one that holds none yet. */
function foldersFrom(top: string): string[] {
  const entries = existsSync(top) ? readdirSync(top, { withFileTypes: true }) : [];
  const inner = entries.filter((entry) => entry.isDirectory() && !entry.name.startsWith("."));
  return [top, ...inner.flatMap(({ name }) => foldersFrom(join(top, name)))];
}

/** A link to a folder, or to nothing, counts by where it points. */
function contentsOf(path: string): Buffer | string {
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
  return isFile ? readFileSync(path) : readlinkSync(path);
}

/** Sources beside a recipe have no checksum of their own, so they count as part of it. */
function contentHashOf(
  recipe: Recipe,
  { path, inputs }: CompiledRecipe,
  onInput: (path: string) => void,
): string {
  const carried = carriedDirectories(recipe, dirname(path)).flatMap((folder) => {
    for (const each of foldersFrom(folder)) onInput(each);
    return filesBelow(folder, /^[^.]/);
  });
  const hash = createHash("sha256");
  for (const file of [...Object.keys(inputs), ...carried]) {
    onInput(file);
    hash.update(`${relative(path, file)}\0`).update(contentsOf(file));
  }
  return hash.digest("hex");
}

function readChecked(compiled: CompiledRecipe): { recipe: Recipe; part: DefinitionPart } {
  // Once as it is, because the wrapped literals shift the columns that errors are traced by.
  evaluateRecipe(compiled);
  const { code, scope, locate } = locateLiterals(compiled);
  const recipe = evaluateRecipe({ ...compiled, code }, scope);
  const part = new DefinitionPart(locate, locate(recipe.definition) ?? { file: compiled.path });
  checkDefinition(recipe, part);
  return { recipe, part };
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
    const { recipe, part } = readChecked(compiled);
    const contentHash = contentHashOf(recipe, compiled, onInput);
    const metadata = describeRecipe(recipe, { name, namespace, path, contentHash }, part, onInput);
    return { file, inputs, metadata };
  } catch (thrown) {
    const error = compiled ? recipeError(thrown, compiled) : thrown;
    if (!(error instanceof TspackError)) throw error;
    const { source = { file: path }, hint } = error;
    const message = hint ? `${error.message} ${hint}` : error.message;
    return { file, inputs: [...inputs, source.file], error: { message, source } };
  }
}
