import type { Concretized } from "../../concretize/concretize.ts";
import { activeLocationOf } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { usageError } from "../../system/errors.ts";
import { concretizeWithCosts, type ConcretizerOptions } from "./concretize.ts";
import { specFilesIn, specsFromArguments } from "./parse-request.ts";

/** The graphs for these specs, or else the active environment as `concretize` would leave it. */
export async function solveArguments(
  context: Context,
  words: readonly string[],
  options: ConcretizerOptions,
): Promise<Concretized> {
  const settings = { options, known: specFilesIn(context, words) };
  const specs = specsFromArguments(context, words);
  if (activeLocationOf(context)) {
    const { previewEnvironment, inEnvironment } = await import("../environment/solve-inside.ts");
    if (specs.length === 0) return previewEnvironment(context, options);
    return concretizeWithCosts(context, specs, inEnvironment(context, settings));
  }
  if (specs.length === 0)
    throw usageError("SPEC is missing.", "Name a package, or activate an environment.");
  return concretizeWithCosts(context, specs, { ...settings, isOnlyQuestion: true });
}
