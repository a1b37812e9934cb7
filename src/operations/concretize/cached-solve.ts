import { join } from "node:path";
import type { ConcretizeOptions } from "../../concretize/concretize.ts";
import type { Request, SolverInputs } from "../../concretize/inputs/solver-inputs.ts";
import { CachedSolve, type CachedAnswer } from "../../concretize/solve-cache.ts";
import type { Config } from "../../config/config.ts";
import { miscCacheDirectory } from "../../config/locations.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { solveWarningsOf } from "./solve-warnings.ts";

/** An entry takes about a kilobyte for each node, and home folders have quotas. */
const USUAL_ENTRY_LIMIT = 200;

/** Solves, unless an earlier command has solved the same request from the same inputs. */
export async function concretizeCached(
  context: Context,
  config: Config,
  inputs: SolverInputs,
  request: Request,
  options: ConcretizeOptions,
): Promise<CachedAnswer> {
  const { enable, entry_limit: entryLimit = USUAL_ENTRY_LIMIT } =
    config.get("concretizer").concretization_cache ?? {};
  const directory = join(miscCacheDirectory(config), "tspack", "solves");
  const settings = { directory, entryLimit, recipes: await reposOf(context) };
  const cache = enable ? new CachedSolve(settings, inputs, request, options) : undefined;
  const warnings = solveWarningsOf(context);
  const { count } = warnings;
  const cached = cache?.read();
  if (cached) return cached;
  const { concretize } = await import("../../concretize/concretize.ts");
  const answer = await concretize(cache?.inputs ?? inputs, request, options);
  // An answer that came with a warning, such as that time ran out, must come with it again.
  if (warnings.count === count) cache?.write(answer);
  return { ...answer, recipes: [] };
}
