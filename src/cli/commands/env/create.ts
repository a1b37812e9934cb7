import { resolve } from "node:path";
import { createAt } from "../../../operations/environment/create.ts";
import { quote } from "../../../shell/quote.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Make an environment",
  arguments: "ENV [FILE]",
  description:
    "ENV is a name, or a folder if it has a slash. FILE is a spack.yaml, a spack.lock or an environment to start from.",
  options: {
    dir: { type: "boolean", short: "d", help: "ENV is a folder, not a name" },
    "with-view": { type: "string", value: "PATH", help: "Keep its view here" },
    "without-view": { type: "boolean", help: "Give it no view" },
    "keep-relative": { type: "boolean", help: "Leave the relative paths of FILE as they are" },
    "include-concrete": { type: "list", value: "ENV", help: "Include this environment's lockfile" },
  },
  examples: ["tspack env create myproject", "tspack env create -d . ../spack.lock"],
  changes: true,
  async run({ options, positionals: [name, origin] }, context) {
    const { terminal, workingDirectory } = context;
    requireAtMostOne(options, ["withView", "withoutView"]);
    const view = options.withView && resolve(workingDirectory, options.withView);
    const location = await createAt(context, name, {
      origin,
      isFolder: options.dir,
      view: options.withoutView ? false : view,
      keepRelative: options.keepRelative,
      included: options.includeConcrete,
    });
    const kind =
      location.name === location.directory ? "independent environment" : `environment ${name}`;
    terminal.status(`Created ${kind} in: ${location.directory}`);
    terminal.status(`Activate with: tspack env activate ${quote(name)}`);
  },
});
