import { CHECKS } from "../../../packaging/audit/finding.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "List the checks",
  options: jsonOption,
  run({ options }, { terminal }) {
    if (options.json) return terminal.printJson(CHECKS);
    for (const [group, checks] of Object.entries(CHECKS)) {
      terminal.print(terminal.paint("blue", `${group}:`));
      for (const [tag, description] of Object.entries(checks))
        terminal.print(`  ${tag}: ${description}`);
    }
  },
});
