import { usageError } from "../../system/errors.ts";
import { defineCommand, type OptionDefinitions, type OptionValues } from "../command.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { concretizerOptions } from "../parts/concretize.ts";

export const noChecksumOption = {
  "no-checksum": { type: "boolean", short: "n", help: "Accept sources whatever their checksum" },
} as const satisfies OptionDefinitions;

const createOptions = {
  directory: {
    type: "string",
    short: "d",
    value: "FOLDER",
    help: "The mirror's folder (by default, the source cache)",
  },
  all: {
    type: "boolean",
    short: "a",
    help: "Take all of the active environment, or else every version of every package",
  },
  file: { type: "string", value: "FILE", help: "Take the specs in this file" },
  dependencies: { type: "boolean", short: "D", help: "Take their dependencies too" },
  "versions-per-spec": {
    type: "string",
    short: "n",
    value: "COUNT",
    help: 'Take this many versions of each, or "all"',
  },
  "exclude-file": { type: "string", value: "FILE", help: "Leave out the specs in this file" },
  "exclude-specs": { type: "string", value: "SPECS", help: "Leave out these specs" },
  "skip-unstable-versions": { type: "boolean", help: "Leave out what can change, like a branch" },
  private: { type: "boolean", help: "Take sources that may not be passed on, too" },
  jobs: { type: "integer", short: "j", help: "Fetch this many packages at once (8)" },
  "no-checksum": { type: "boolean", help: noChecksumOption["no-checksum"].help },
  ...concretizerOptions,
} as const satisfies OptionDefinitions;

export type CreateOptions = OptionValues<typeof createOptions>;

export const create = defineCommand({
  summary: "Fill a folder with sources, resources and patches, for installing offline",
  arguments: "[SPEC...]",
  options: createOptions,
  examples: [
    "tspack mirror create -d /srv/mirror -D hdf5",
    "tspack -e . mirror create -d mirror -a",
  ],
  async run({ positionals, options }, context) {
    requireAtMostOne(options, ["all", "file"]);
    requireAtMostOne(options, ["all", "versions-per-spec"]);
    const hasOtherChoice = options.all || options.file !== undefined;
    if (positionals.length > 0 && hasOtherChoice) {
      const option = options.all ? "--all" : "--file";
      throw usageError(`Specs and ${option} do not go together.`, "Leave one out.");
    }
    if (positionals.length === 0 && !hasOtherChoice) {
      throw usageError("No packages were specified.", "Give specs, --file or --all.");
    }
    if (!/^(all|[1-9]\d*)$/.test(options["versions-per-spec"] ?? "1")) {
      throw usageError('--versions-per-spec must be a number from 1, or "all".');
    }
    if ((options.jobs ?? 1) < 1) throw usageError("--jobs must be at least 1.");
    const { selectPackages } = await import("./select.ts");
    const { fillMirror } = await import("./fill.ts");
    return fillMirror(context, await selectPackages(context, positionals, options), options);
  },
});
