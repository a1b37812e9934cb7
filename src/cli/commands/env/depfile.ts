import { join, resolve } from "node:path";
import { scopePathOf } from "../../../context/config.ts";
import { requireEnvironment } from "../../../context/environment.ts";
import { depfileText } from "../../../environment/depfile.ts";
import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import { matchingNodes } from "../../../operations/environment/matching.ts";
import { writeFileAtomic } from "../../../system/atomic-file.ts";
import { packageRoot } from "../../../system/package-root.ts";
import { cacheUsesFrom } from "../../options/cache-use.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Write a Makefile that installs the environment",
  arguments: "[SPEC...]",
  options: {
    output: { type: "string", short: "o", value: "FILE", help: "Write to this file" },
    "make-prefix": {
      type: "string",
      aliases: ["make-target-prefix"],
      value: "PREFIX",
      help: "Start every target's name with this",
    },
    "make-disable-jobserver": { type: "boolean", help: "Do not share make's jobs with the builds" },
    "use-buildcache": {
      type: "string",
      value: "WHEN",
      help: "auto, only or never; or package:WHEN,dependencies:WHEN",
    },
    generator: { type: "string", short: "G", choices: ["make"], help: "The kind of file" },
  },
  examples: ["tspack env depfile -o Makefile && make -j16"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const environment = requireEnvironment(context, "env depfile");
    const specs = specsFromArguments(context, positionals);
    const roots =
      specs.length > 0 ? await matchingNodes(context, specs, environment.nodes) : environment.roots;
    if (roots.length === 0)
      terminal.warn("The environment has no such concrete specs. Run `tspack concretize` first.");
    const scopes = context.options.configScope.flatMap((folder) => [
      "-C",
      scopePathOf(context, folder),
    ]);
    const text = depfileText(roots, {
      directory: environment.directory,
      command: [process.execPath, join(packageRoot, "bin", "tspack"), ...scopes],
      prefix: options.makePrefix,
      sharesJobserver: !options.makeDisableJobserver,
      cacheUse: cacheUsesFrom(options),
    });
    if (options.output === undefined) terminal.write(text);
    else writeFileAtomic(resolve(context.workingDirectory, options.output), text);
  },
});
