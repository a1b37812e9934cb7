import { activeLocationOf, contextIn } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { requireEnvironment } from "../../context/environment.ts";
import { fetchIncludes } from "../../context/fetch-includes.ts";
import { configWith, findEnvironment } from "../../context/layer-config.ts";
import type { Environment } from "../../environment/environment.ts";
import { TspackError } from "../../system/errors.ts";

/** One named on the command line, or else the one in this folder, or else the shell's. */
function inChosenEnvironment(context: Context): Context {
  const isNamed = Boolean(context.settings.environment);
  const location =
    (isNamed ? undefined : findEnvironment(context, ".", true)) ?? activeLocationOf(context);
  if (location) return contextIn(context, location);
  throw new TspackError(
    "NO_ENVIRONMENT",
    `There is no spack.yaml in ${context.workingDirectory}.`,
    {
      hint: "Run this in an environment's folder, or as `tspack -e NAME containerize`.",
    },
  );
}

export async function containerRecipe(
  outer: Context,
  lastStage: "bootstrap" | "build" | "final",
): Promise<{ recipe: string; environment: Environment }> {
  const { reporter, variables } = outer;
  const context = inChosenEnvironment(outer);
  await fetchIncludes(context);
  const environment = requireEnvironment(context, "containerize");
  environment.check();
  const { prepareRecipe } = await import("../../container/recipe.ts");
  const { publicRepositoriesFor } = await import("../../container/repositories.ts");
  const recipe = await prepareRecipe(environment, {
    lastStage,
    publicRepositories: publicRepositoriesFor(environment, configWith(context), reporter.warn),
    variables,
    warn: reporter.warn,
  });
  return { recipe, environment };
}
