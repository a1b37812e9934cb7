import { resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import { environmentOf } from "../../context/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { specToJson } from "../../spec/spec-json.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { concretizeSpecs } from "../concretize/concretize.ts";
import { specFilesIn, specsFromArguments } from "../concretize/parse-request.ts";
import { matchingNodes } from "../environment/matching.ts";
import { ambiguity, queryInstalled } from "../query/select-installed.ts";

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

/** Writes NAME.json into `folder` for the matches of `specs` in the graph of `root`. */
export async function saveSpecFiles(
  context: Context,
  root: string,
  specs: string,
  folder: string,
): Promise<void> {
  const graphs = await concreteSpecsFrom(context, [root]);
  if (graphs.length !== 1) throw usageError("--root-spec takes one spec.");
  const nodes = [];
  for (const spec of specsFromArguments(context, [specs])) {
    const matches = await matchingNodes(context, [spec], graphs[0].traverse());
    if (matches.length === 0)
      throw new TspackError("NOT_IN_GRAPH", `Nothing in the graph of ${root} matches ${spec}.`);
    nodes.push(...matches);
  }
  for (const node of nodes) {
    const path = resolve(context.workingDirectory, folder, `${node.name}.json`);
    writeFileAtomic(path, JSON.stringify(specToJson(node)));
  }
}
