import { availableParallelism } from "node:os";
import { TspackError } from "../../system/errors.ts";
import type { IndexedRecipe } from "../recipe-language.ts";
import type { RecipeFile } from "../repository.ts";
import { forHost } from "./general-answers.ts";
import type { PythonHost } from "./host.ts";
import { metadataOf } from "./metadata.ts";
import type { ReadRecipe } from "./read-recipe.ts";
import { SpecTexts } from "./spec-texts.ts";

const BATCH_SIZE = 50;
/** Each host has to load the build systems, and login nodes are shared. */
const MOST_HOSTS = 8;

function resultOf(file: RecipeFile, read: ReadRecipe, texts: SpecTexts): IndexedRecipe {
  const { inputs } = read;
  const broken = ({ message, source }: Pick<TspackError, "message"> & Partial<TspackError>) => ({
    ...{ file, inputs },
    error: { message, source: source ?? { file: file.path, line: 1 } },
  });
  if ("error" in read) return broken(read.error);
  try {
    return { file, inputs, metadata: metadataOf(file, read.recipe, texts) };
  } catch (error) {
    if (error instanceof TspackError) return broken(error);
    throw error;
  }
}

export async function indexRecipes(
  files: readonly RecipeFile[],
  report: (recipe: IndexedRecipe) => void,
  startHost: () => PythonHost,
): Promise<void> {
  const texts = new SpecTexts();
  const batches = Array.from({ length: Math.ceil(files.length / BATCH_SIZE) }, (_, index) =>
    files.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE),
  );

  async function work(): Promise<void> {
    let host = startHost();
    try {
      for (let batch = batches.shift(); batch; batch = batches.shift()) {
        try {
          const results = await host.call<ReadRecipe[]>("index", forHost(batch));
          batch.forEach((file, index) => report(resultOf(file, results[index], texts)));
        } catch (error) {
          if (!(error instanceof TspackError) || error.code !== "PYTHON_ENDED") throw error;
          // If an idle host survives, a recipe brought the last one down: find out which.
          host = startHost();
          await host.call("index", []);
          if (batch.length > 1) batches.unshift(...batch.map((file) => [file]));
          else report(resultOf(batch[0], { inputs: [], error: { message: error.message } }, texts));
        }
      }
    } finally {
      await host.close();
    }
  }

  const hosts = Math.min(availableParallelism(), MOST_HOSTS, batches.length);
  await Promise.all(Array.from({ length: hosts }, work));
}
