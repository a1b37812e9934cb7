import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { develop } from "../../operations/environment/develop.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { keepLockedOption } from "../options/environment.ts";
import { defineCommand, type OptionDefinitions } from "../parser/command.ts";

const developOptions = {
  path: {
    type: "string",
    short: "p",
    value: "DIR",
    help: "The sources, relative to the environment (the package's name)",
  },
  "build-directory": { type: "string", short: "b", value: "DIR", help: "Build in this folder" },
  clone: { type: "boolean", help: "Fetch the sources if the folder is missing (the default)" },
  "no-clone": { type: "boolean", help: "Do not fetch: the sources are there" },
  force: { type: "boolean", short: "f", help: "Move the folder aside, and fetch fresh sources" },
  recursive: { type: "boolean", short: "r", help: "Also develop all that depend on it" },
  ...keepLockedOption,
} as const satisfies OptionDefinitions;

export default defineCommand({
  summary: "Build a package of the environment from a folder of your own",
  group: "Environments",
  arguments: "[SPEC...]",
  description:
    "`install` rebuilds it whenever the folder changes, and what was built against files that change with it. Without a spec, it fetches the sources that the `develop` section lacks.",
  options: developOptions,
  examples: ["tspack develop hdf5@1.14.3", "tspack develop --no-clone -p ~/src/solver solver@main"],
  changes: true,
  async run({ options, positionals }, context) {
    requireAtMostOne(options, ["clone", "noClone"]);
    const specs = specsFromArguments(context, positionals);
    await develop(context, specs, { ...options, keepLocked: options.noModifyConcreteSpecs });
  },
});
