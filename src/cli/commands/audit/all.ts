import {
  configFindings,
  ifConfigIsValid,
  recipeFindings,
} from "../../../operations/packaging/audit.ts";
import { auditOptions } from "../../options/audit.ts";
import { reportAudit } from "../../output/audit.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Check the config and every recipe",
  options: auditOptions,
  examples: ["tspack audit"],
  async run({ options }, context) {
    const findings = await ifConfigIsValid(context, async () => [
      ...(await configFindings(context)),
      ...(await recipeFindings(context, [])),
    ]);
    return reportAudit(context.terminal, ["configs", "packages"], findings, options);
  },
});
