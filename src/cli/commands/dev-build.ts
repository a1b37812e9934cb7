import { onlySpec } from "../../operations/concretize/parse-request.ts";
import { devBuild } from "../../operations/environment/dev-build.ts";
import { packageVariables } from "../../operations/install/package-variables.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { cleanlinessOptions, dirtyChoice } from "../options/build.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import { defineCommand } from "../parser/command.ts";
import { runInForeground } from "../run-in-foreground.ts";

export default defineCommand({
  summary: "Build and install a package from the sources in this folder",
  group: "Build and install",
  arguments: "SPEC...",
  description:
    "Run again, it rebuilds only if the folder has changed. In an environment, see `develop`.",
  options: {
    "source-path": {
      type: "string",
      short: "d",
      value: "DIR",
      help: "The sources, if not in this folder",
    },
    jobs: { type: "integer", minimum: 1, short: "j", value: "N", help: "Run N jobs at once" },
    "ignore-dependencies": { type: "boolean", short: "i", help: "Do not install dependencies" },
    "keep-prefix": { type: "boolean", help: "Keep the half-made prefix after a failure" },
    "skip-patch": { type: "boolean", help: "Do not patch the sources" },
    "no-checksum": {
      type: "boolean",
      short: "n",
      help: "Accept dependencies' sources with a wrong or no checksum",
    },
    quiet: { type: "boolean", short: "q", help: "Do not show what the build prints" },
    before: { type: "string", short: "b", value: "PHASE", help: "Stop before this phase" },
    until: { type: "string", short: "u", value: "PHASE", help: "Stop after this phase" },
    "drop-in": {
      type: "string",
      value: "SHELL",
      help: "Then start this shell in the build environment",
    },
    test: { type: "string", choices: ["root", "all"], help: "Run these packages' own checks" },
    ...cleanlinessOptions,
    ...concretizerOptions,
  },
  examples: [
    "tspack dev-build solver@main",
    "tspack dev-build -u cmake --drop-in bash solver@main",
  ],
  changes: true,
  async run({ options, positionals }, context) {
    requireAtMostOne(options, ["before", "until"]);
    const spec = onlySpec(context, positionals, "dev-build solver@main");
    const dirty = dirtyChoice(options);
    const node = await devBuild(context, spec, {
      sourcePath: options.sourcePath,
      concretizer: options,
      tests: options.test,
      dirty,
      jobs: options.jobs,
      only: options.ignoreDependencies ? "package" : undefined,
      keepPrefix: options.keepPrefix,
      skipPatch: options.skipPatch,
      checksum: options.noChecksum ? false : undefined,
      verbose: !options.quiet,
      before: options.before,
      until: options.until,
    });
    const shell = options.dropIn;
    if (shell !== undefined)
      return runInForeground([shell], await packageVariables(context, node, "build", dirty));
  },
});
