import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Context } from "../context.ts";
import { matchingNodes } from "../environment/matching.ts";
import { concretizeSpecs } from "../parts/concretize.ts";
import { environmentOf } from "../parts/environment.ts";
import { ambiguity, queryInstalled } from "../select-installed.ts";
import { specFilesIn, specsFromArguments } from "../spec-arguments.ts";

/** For each spec: the environment's or the installed package that matches, or else what a solve gives. */
export async function concreteSpecsFrom(
  context: Context,
  words: readonly string[],
): Promise<ConcreteSpec[]> {
  const known = specFilesIn(context, words);
  const environment = environmentOf(context);
  const nodes: ConcreteSpec[] = [];
  for (const spec of specsFromArguments(context, words)) {
    const matches = environment
      ? await matchingNodes(context, [spec], environment.nodes)
      : (await queryInstalled(context, spec)).map((record) => record.spec);
    if (matches.length > 1) throw await ambiguity(spec, matches);
    nodes.push(matches[0] ?? (await concretizeSpecs(context, [spec], { known }))[0]);
  }
  return nodes;
}
