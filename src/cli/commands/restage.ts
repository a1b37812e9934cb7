import { nodesToStage } from "../../operations/packaging/nodes-to-stage.ts";
import { stageNodes } from "../../operations/packaging/stage-nodes.ts";
import { stagingOptions } from "../options/packaging.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Throw away a package's stage and unpack its sources again",
  group: "Build and install",
  arguments: "SPEC...",
  options: stagingOptions,
  examples: ["tspack restage demo-gravity"],
  changes: true,
  async run({ positionals, options }, context) {
    await stageNodes(context, await nodesToStage(context, positionals, options), {
      goal: "unpacked",
      afresh: true,
      verb: "Restaged",
      noChecksum: options.noChecksum,
      named: true,
    });
  },
});
