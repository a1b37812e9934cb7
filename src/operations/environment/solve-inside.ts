import type { Concretized } from "../../concretize/concretize.ts";
import type { Context } from "../../context/context.ts";
import { environmentOf, requireEnvironment } from "../../context/environment.ts";
import { builtFrom, developmentsOf } from "../../environment/develop.ts";
import { allRootsOf } from "../../environment/lockfile.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import {
  concretizeSpecs,
  type ConcretizerOptions,
  type ConcretizeSettings,
} from "../concretize/concretize.ts";
import { ambiguity } from "../query/select-installed.ts";
import { matchingNodes } from "./matching.ts";
import { reuseOrigins } from "./reuse-origins.ts";
import { solveEnvironment } from "./solve.ts";

/** `settings`, with what the active environment adds to any solve: its hashes and develop specs. */
export function inEnvironment(context: Context, settings: ConcretizeSettings): ConcretizeSettings {
  const environment = environmentOf(context);
  const places = reuseOrigins(context);
  if (!environment) return { places, ...settings };
  const { config, directory, roots } = environment;
  const constraints = developmentsOf(config, directory).map(({ spec, path }) =>
    builtFrom(spec, path),
  );
  return { places, constraints, ...settings, known: [...(settings.known ?? []), ...roots] };
}

/** The package of the active environment that `spec` means, a root rather than a dependency; or else a new solve. */
export async function lockedOrSolved(
  context: Context,
  spec: Spec,
  settings: ConcretizeSettings = {},
): Promise<ConcreteSpec> {
  const environment = environmentOf(context);
  for (const nodes of environment ? [environment.roots, environment.nodes] : []) {
    const matches = await matchingNodes(context, [spec], nodes);
    if (matches.length > 1) throw await ambiguity(spec, matches);
    if (matches.length === 1) return matches[0];
  }
  return (await concretizeSpecs(context, [spec], inEnvironment(context, settings)))[0];
}

/** The roots that `concretize` would give the active environment. */
export async function previewEnvironment(
  context: Context,
  options: ConcretizerOptions,
): Promise<Concretized> {
  const { lockfile, costs } = await solveEnvironment(context, requireEnvironment(context, "spec"), {
    options,
  });
  return { roots: [...new Set(allRootsOf(lockfile).map(({ node }) => node))], costs };
}
