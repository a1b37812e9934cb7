import { withBootstrappedTools } from "../../../context/bootstrapped-tools.ts";
import { locateTool, TOOLS } from "../../../context/outside-tools.ts";
import { installTools } from "../../../operations/install/bootstrap.ts";
import { defineCommand } from "../../parser/command.ts";
import { developmentOption, reportAll } from "./status.ts";

export default defineCommand({
  summary: "Install the missing tools that have recipes, into a store of their own",
  options: developmentOption,
  changes: true,
  async run(_invocation, context) {
    const missing = TOOLS.filter((tool) => !locateTool(tool, context.variables));
    if (missing.length === 0) return context.terminal.status("Every tool is present.");
    await installTools(context, missing);
    return reportAll(withBootstrappedTools(context), false);
  },
});
