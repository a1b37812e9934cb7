import { withPackagesLoaded } from "../../operations/install/run-with.ts";
import { usageError } from "../../system/errors.ts";
import { firstOption, selectionFrom } from "../options/first.ts";
import { reportingAside } from "../output/terminal-reporter.ts";
import { defineCommand } from "../parser/command.ts";
import { runInForeground } from "../run-in-foreground.ts";

export default defineCommand({
  summary: "Run a command with packages loaded, installing them if need be",
  group: "Find and use",
  arguments: "SPEC...",
  takesCommand: true,
  options: {
    ...firstOption,
    fresh: { type: "boolean", short: "U", help: "Solve afresh, even if a match is installed" },
  },
  examples: [
    "tspack run cmake@3.27: -- cmake --version",
    "tspack run python py-numpy -- python3 model.py",
  ],
  changes: true,
  async run({ options, positionals, command }, context) {
    if (command.length === 0)
      throw usageError("COMMAND is missing.", "Usage: tspack run [OPTIONS] SPEC... -- COMMAND...");
    const request = { specs: positionals, fresh: options.fresh, selection: selectionFrom(options) };
    return withPackagesLoaded(reportingAside(context), request, (variables) =>
      runInForeground(command, variables),
    );
  },
});
