import { nodesToStage } from "../../operations/packaging/nodes-to-stage.ts";
import { stageNodes } from "../../operations/packaging/stage-nodes.ts";
import { stagingOptions } from "../options/packaging.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Stage a package's sources and apply its patches",
  group: "Build and install",
  arguments: "[SPEC...]",
  description: "Without a spec, patches all of the active environment. No patch is applied twice.",
  options: stagingOptions,
  examples: ["tspack patch bzip2"],
  changes: true,
  async run({ positionals, options }, context) {
    await stageNodes(context, await nodesToStage(context, positionals, options), {
      goal: "patched",
      verb: "Patched",
      noChecksum: options.noChecksum,
      named: positionals.length > 0,
    });
  },
});
