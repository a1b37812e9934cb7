import { resolve } from "node:path";
import { storeOf } from "../../context/store.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { matchingNodes } from "../../operations/environment/matching.ts";
import { nodesToStage } from "../../operations/packaging/nodes-to-stage.ts";
import { stageNodes } from "../../operations/packaging/stage-nodes.ts";
import { usageError } from "../../system/errors.ts";
import { stagingOptions } from "../options/packaging.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Unpack a package's sources where it would be built",
  group: "Build and install",
  arguments: "[SPEC...]",
  description:
    "Without a spec, stages all of the active environment. What is staged already stays as it is.",
  options: {
    path: { type: "string", short: "p", value: "DIR", help: "Unpack into DIR/spack-src instead" },
    exclude: {
      type: "list",
      short: "e",
      value: "SPEC",
      help: "Leave out what matches; may be repeated",
    },
    "skip-installed": { type: "boolean", short: "s", help: "Leave out what is installed" },
    ...stagingOptions,
  },
  examples: ["tspack stage demo-gravity", "tspack -e . stage --skip-installed"],
  changes: true,
  async run({ positionals, options }, context) {
    const nodes = await nodesToStage(context, positionals, options);
    if (options.path !== undefined && (nodes.length > 1 || positionals.length === 0)) {
      throw usageError("--path requires a single spec.", "Stage one package at a time.");
    }
    const exclusions = options.exclude.flatMap((text) => specsFromArguments(context, [text]));
    const excluded = await matchingNodes(context, exclusions, nodes);
    const wanted = nodes.filter(
      (node) =>
        !excluded.includes(node) && !(options.skipInstalled && storeOf(context).isInstalled(node)),
    );
    await stageNodes(context, wanted, {
      goal: "unpacked",
      verb: "Staged",
      directory:
        options.path === undefined ? undefined : resolve(context.workingDirectory, options.path),
      noChecksum: options.noChecksum,
      named: positionals.length > 0,
    });
  },
});
