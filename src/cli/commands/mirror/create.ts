import { fillMirror, incompleteMirror } from "../../../operations/share/fill-mirror.ts";
import { selectPackages } from "../../../operations/share/select-for-mirror.ts";
import { usageError } from "../../../system/errors.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { noChecksumOption } from "../../options/build.ts";
import { concretizerOptions } from "../../options/concretizer.ts";
import { defineCommand, type OptionDefinitions } from "../../parser/command.ts";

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
  jobs: { type: "integer", minimum: 1, short: "j", help: "Fetch this many packages at once (8)" },
  "no-checksum": { type: "boolean", help: noChecksumOption["no-checksum"].help },
  ...concretizerOptions,
} as const satisfies OptionDefinitions;

export default defineCommand({
  summary: "Fill a folder with sources, resources and patches, for installing offline",
  arguments: "[SPEC...]",
  options: createOptions,
  examples: [
    "tspack mirror create -d /srv/mirror -D hdf5",
    "tspack -e . mirror create -d mirror -a",
  ],
  changes: true,
  async run({ positionals, options }, context) {
    requireAtMostOne(options, ["all", "file"]);
    requireAtMostOne(options, ["all", "versionsPerSpec"]);
    const hasOtherChoice = options.all || options.file !== undefined;
    if (positionals.length > 0 && hasOtherChoice) {
      const option = options.all ? "--all" : "--file";
      throw usageError(`Specs and ${option} do not go together.`, "Leave one out.");
    }
    if (positionals.length === 0 && !hasOtherChoice) {
      throw usageError("No packages were specified.", "Give specs, --file or --all.");
    }
    if (!/^(all|[1-9]\d*)$/.test(options.versionsPerSpec ?? "1")) {
      throw usageError('--versions-per-spec must be a number from 1, or "all".');
    }

    const selection = await selectPackages(context, positionals, options);
    const { root, present, added, failures } = await fillMirror(context, selection, options);
    const { terminal } = context;
    terminal.status(`Summary for mirror in file://${root}`);
    terminal.status("Archive stats:");
    terminal.print(`  ${String(present).padEnd(4)} already present`);
    terminal.print(`  ${String(added).padEnd(4)} added`);
    terminal.print(`  ${String(failures.size).padEnd(4)} failed to fetch.`);
    if (failures.size > 0) throw incompleteMirror(failures);
  },
});
