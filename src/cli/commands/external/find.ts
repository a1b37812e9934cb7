import { recordExternals } from "../../../operations/configure/externals.ts";
import { detectionJobsOption, scopeOption } from "../../options/config.ts";
import { formatColumns } from "../../output/columns.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Look for software that is already on this machine, and record it",
  description: "Without names, tags or --all, it looks for build tools and core packages.",
  arguments: "[PACKAGE...]",
  options: {
    ...scopeOption,
    ...detectionJobsOption,
    all: { type: "boolean", help: "Look for every package that can be detected" },
    tag: { type: "list", short: "t", aliases: ["tags"], help: "Look for packages with this tag" },
    exclude: { type: "list", value: "PACKAGE", help: "Do not look for this package" },
    path: { type: "list", short: "p", value: "FOLDER", help: "Look here instead of on PATH" },
    "not-buildable": { type: "boolean", help: "Never build what is found" },
  },
  examples: [
    "tspack external find cmake openssl",
    "tspack external find -p /opt/openmpi --not-buildable openmpi",
  ],
  changes: true,
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const { file, found } = await recordExternals(context, positionals, options);
    if (found.length === 0) return terminal.status("No new external packages detected");
    terminal.status(`The following specs have been detected on this system and added to ${file}`);
    const labels = found.map(({ name, spec }) => `${name}@${spec.versions}`);
    terminal.print(formatColumns(labels, terminal.columns).join("\n"));
  },
});
