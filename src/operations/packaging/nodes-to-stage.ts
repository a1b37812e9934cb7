/* Which packages `fetch`, `stage`, `patch` and `restage` work on. */
import type { Context } from "../../context/context.ts";
import { environmentOf } from "../../context/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { ConcretizerOptions } from "../concretize/concretize.ts";
import { specFilesIn, specsFromArguments } from "../concretize/parse-request.ts";
import { lockedOrSolved } from "../environment/solve-inside.ts";

/** The specs named, as the active environment has them if it does. Without any, all of its packages. */
export async function nodesToStage(
  context: Context,
  words: readonly string[],
  options: ConcretizerOptions,
): Promise<readonly ConcreteSpec[]> {
  if (words.length > 0) {
    const settings = { options, known: specFilesIn(context, words) };
    const nodes = [];
    for (const spec of specsFromArguments(context, words))
      nodes.push(await lockedOrSolved(context, spec, settings));
    return nodes;
  }
  const environment = environmentOf(context);
  if (!environment)
    throw usageError("This requires a spec or an active environment.", "Name a package.");
  if (environment.nodes.length > 0) return environment.nodes;
  throw new TspackError(
    "NOT_CONCRETE",
    `The environment ${environment.name} has no concrete specs.`,
    {
      hint: "Run `tspack concretize` first.",
    },
  );
}
