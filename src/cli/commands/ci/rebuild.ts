import { rebuild } from "../../../operations/ci/rebuild.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { defineCommand, type OptionDefinitions } from "../../parser/command.ts";

const rebuildOptions = {
  tests: { type: "boolean", short: "t", help: "Run the stand-alone tests after the build" },
  timeout: { type: "integer", value: "SECONDS", help: "Fail tests that take longer" },
  "fail-fast": { type: "boolean", help: "Stop at the first failure (the default)" },
  "no-fail-fast": { type: "boolean", help: "Go on with the other dependencies and tests" },
  jobs: {
    type: "integer",
    minimum: 1,
    short: "j",
    value: "N",
    help: "Run N jobs at once in the build",
  },
} as const satisfies OptionDefinitions;

export default defineCommand({
  summary: "Build and push the package of one job of a pipeline",
  description:
    "The package is the one whose hash is in SPACK_JOB_SPEC_DAG_HASH. Its dependencies come from the build caches.",
  options: rebuildOptions,
  changes: true,
  async run({ options }, context) {
    requireAtMostOne(options, ["failFast", "noFailFast"]);
    await rebuild(context, options);
  },
});
