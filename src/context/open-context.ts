import { activeLocationOf } from "./active-environment.ts";
import { configOf } from "./config.ts";
import type { Context } from "./context.ts";
import { fetchIncludes } from "./fetch-includes.ts";

/**
 * Readies a context for work, by fetching its remote includes. For work that `changes` something it
 * also reads all config now, so that a misspelt key stops it before the first change.
 */
export async function openContext<Given extends Context>(
  given: Given,
  { changes = false } = {},
): Promise<Given> {
  const context = { ...given, settings: { ...given.settings, isStrict: changes } };
  await fetchIncludes(context);
  if (!changes) return context;
  if (activeLocationOf(context))
    (await import("./environment.ts")).environmentOf(context)?.checkConfig();
  else configOf(context).check();
  (await import("../config/check-specs.ts")).checkSpecs(configOf(context));
  return context;
}
