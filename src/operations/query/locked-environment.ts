import type { Environment } from "../../environment/environment.ts";
import { TspackError } from "../../system/errors.ts";
import type { Context } from "../../context/context.ts";
import { environmentOf } from "../../context/environment.ts";

/** The active environment, if there is one, for a query that reads its lockfile. */
export function lockedEnvironmentOf(context: Context): Environment | undefined {
  const environment = environmentOf(context);
  if (!environment || environment.roots.length > 0) return environment;
  throw new TspackError("NOT_CONCRETE", `The environment ${environment.name} has nothing solved.`, {
    hint: "Run `tspack concretize` in it first, or look outside it with `tspack -E`.",
  });
}
