import { depfile } from "../../../operations/environment/depfile.ts";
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
  changes: true,
  async run({ options, positionals }, context) {
    const text = await depfile(context, positionals, {
      output: options.output,
      prefix: options.makePrefix,
      sharesJobserver: !options.makeDisableJobserver,
      cacheUse: cacheUsesFrom(options),
    });
    if (options.output === undefined) context.terminal.write(text);
  },
});
