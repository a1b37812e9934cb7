import { fetchPackages } from "../../operations/share/fetch.ts";
import { stagingOptions } from "../options/packaging.ts";
import { defineCommand } from "../parser/command.ts";

export default defineCommand({
  summary: "Download sources into the cache, to install without a network later",
  group: "Build and install",
  arguments: "[SPEC...]",
  description: "Without a spec, fetches all of the active environment.",
  options: {
    dependencies: { type: "boolean", short: "D", help: "Fetch the dependencies too" },
    missing: {
      type: "boolean",
      short: "m",
      help: "Fetch all that is not installed, dependencies too",
    },
    ...stagingOptions,
  },
  examples: ["tspack fetch --dependencies fftw", "tspack -e . fetch --missing"],
  changes: true,
  async run({ positionals, options }, context) {
    await fetchPackages(context, positionals, options);
  },
});
