import { resolve } from "node:path";
import { specToJson } from "../../spec/spec-json.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import { matchingNodes } from "../environment/matching.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import { concreteSpecsFrom } from "./concrete-specs.ts";

export const saveSpecfile = defineCommand({
  summary: "Write NAME.json for some of the packages in a graph",
  options: {
    "root-spec": { type: "string", value: "SPEC", help: "The graph" },
    specs: { type: "string", short: "s", value: "SPECS", help: "The packages to write files for" },
    "specfile-dir": { type: "string", value: "DIR", help: "Where to write them" },
  },
  async run({ options }, context) {
    const { "root-spec": root, specs, "specfile-dir": folder } = options;
    if (!root || !specs || !folder)
      throw usageError("--root-spec, --specs and --specfile-dir are all needed.");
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
  },
});
