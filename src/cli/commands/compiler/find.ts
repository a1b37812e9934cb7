import { configuredCompilers } from "../../../context/known-compilers.ts";
import { indented, recordCompilers } from "../../../operations/configure/compilers.ts";
import { countOf } from "../../../system/count-of.ts";
import { detectionJobsOption, scopeOption } from "../../options/config.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Look for compilers on PATH or in some folders, and record them",
  aliases: ["add"],
  arguments: "[FOLDER...]",
  options: {
    ...scopeOption,
    ...detectionJobsOption,
    "mixed-toolchain": {
      type: "boolean",
      help: "Join compilers of several vendors",
      unsupported: "warn",
    },
    "no-mixed-toolchain": {
      type: "boolean",
      help: "Keep each vendor's compilers apart (the default)",
    },
  },
  examples: ["tspack compiler find", "tspack compiler find --scope site /usr/local/gcc-14"],
  changes: true,
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const { file, found } = await recordCompilers(context, positionals, options.scope);
    if (found.length === 0) {
      terminal.status("Found no new compilers");
    } else {
      terminal.status(`Added ${countOf(found.length, "new compiler")} to ${file}`);
      terminal.print(indented(found.map(({ name, spec }) => `${name}@${spec.versions}`)));
    }
    const files = new Set(
      (await configuredCompilers(context)).flatMap(({ external }) => external?.source.file ?? []),
    );
    if (files.size > 0)
      terminal.status(`Compilers are defined in the following files:\n${indented(files)}`);
  },
});
