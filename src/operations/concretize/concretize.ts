import type { Concretized, Unify } from "../../concretize/concretize.ts";
import type { PlacedRefs } from "../../concretize/config/named-versions.ts";
import type { ReuseOrigins } from "../../concretize/config/reuse-policy.ts";
import type { Config } from "../../config/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import type { SourceLocation } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { requireDerivedParts } from "./check-answer.ts";
import { specFilesIn, specsFromArguments } from "./parse-request.ts";

export interface ConcretizerOptions {
  /** Reuse nothing. */
  readonly fresh?: boolean;
  /** Reuse where possible, whatever the config says. */
  readonly reuse?: boolean;
  /** Reuse only dependencies. */
  readonly freshRoots?: boolean;
  /** Allow deprecated versions. */
  readonly deprecated?: boolean;
  /** How many roots to solve at once, where they are solved apart. */
  readonly jobs?: number;
  /** In an environment, solve its concrete roots again. */
  readonly force?: boolean;
}

export interface ConcretizeSettings {
  readonly options?: ConcretizerOptions;
  readonly tests?: "root" | "all";
  /** In place of `concretizer:unify`. */
  readonly unify?: Unify;
  /** Roots that stay as they are, and that the new ones are unified with. */
  readonly keep?: readonly ConcreteSpec[];
  /** Graphs whose nodes may be reused, whatever the reuse policy says. */
  readonly reuse?: readonly ConcreteSpec[];
  /** Graphs besides the store in which to look up a `/hash`. */
  readonly known?: readonly ConcreteSpec[];
  /** Each holds for the nodes of its name, if the graph has any. */
  readonly constraints?: readonly Spec[];
  /** A branch or tag that one of these was built from stays at that commit. */
  readonly commitsFrom?: readonly ConcreteSpec[];
  /** The git refs in config that count; unless given, all that the specs can reach. */
  readonly placedRefs?: PlacedRefs;
  readonly places?: Omit<ReuseOrigins, "local">;
  readonly config?: Config;
  /** Nothing else will ask about recipes, so those that cannot affect the answer need not be looked at. */
  readonly isOnlyQuestion?: boolean;
  /** Where each spec was asked for; the command line unless given. */
  readonly sources?: readonly (SourceLocation | undefined)[];
}

/** The graph that a spec stands for as it is, if the spec is no more than a hash. */
function existingGraph(
  context: Context,
  spec: Spec,
  known: readonly ConcreteSpec[],
): ConcreteSpec | undefined {
  if (spec.hash === undefined) return undefined;
  const installed = (): ConcreteSpec[] =>
    storeOf(context)
      .query(new Spec({ hash: spec.hash }))
      .map((record) => record.spec);
  const given = known.filter(({ hash }) => hash.startsWith(spec.hash ?? ""));
  const matches = given.length > 0 ? given.slice(0, 1) : installed();
  return matches.length === 1 && matches[0].satisfies(spec) ? matches[0] : undefined;
}

/** Like `concretizeSpecs`, with the cost of each solve. */
export async function concretizeWithCosts(
  context: Context,
  specs: readonly Spec[],
  settings: ConcretizeSettings = {},
): Promise<Concretized> {
  requireAtMostOne(settings.options ?? {}, ["fresh", "reuse", "freshRoots"]);
  const existing = specs.flatMap(
    (spec) => existingGraph(context, spec, settings.known ?? []) ?? [],
  );
  if (existing.length === specs.length) return { roots: existing, costs: [] };
  const { solveSpecs } = await import("./session.ts");
  const answer = await solveSpecs(context, specs, settings);
  specs.forEach((spec, at) => requireDerivedParts(spec, answer.roots[at]));
  return answer;
}

/** One concrete graph for each spec. */
export async function concretizeSpecs(
  context: Context,
  specs: readonly Spec[],
  settings?: ConcretizeSettings,
): Promise<ConcreteSpec[]> {
  return (await concretizeWithCosts(context, specs, settings)).roots;
}

export async function concretizeArguments(
  context: Context,
  words: readonly string[],
  options: ConcretizerOptions,
  settings: ConcretizeSettings = {},
): Promise<ConcreteSpec[]> {
  const known = [...specFilesIn(context, words), ...(settings.known ?? [])];
  return concretizeSpecs(context, specsFromArguments(context, words), {
    ...settings,
    options,
    known,
  });
}
