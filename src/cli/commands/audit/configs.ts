import { configFindings, ifConfigIsValid } from "../../../operations/packaging/audit.ts";
import { auditOptions } from "../../options/audit.ts";
import { reportAudit } from "../../output/audit.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Check the config against the recipes",
  options: auditOptions,
  async run({ options }, context) {
    return reportAudit(
      context.terminal,
      ["configs"],
      await ifConfigIsValid(context, () => configFindings(context)),
      options,
    );
  },
});
