import { networkOptions } from "../../../config/network-options.ts";
import { configOf } from "../../../context/config.ts";
import { recipesNamed } from "../../../operations/packaging/audit.ts";
import { auditHttps } from "../../../packaging/audit/audit-https.ts";
import { usageError } from "../../../system/errors.ts";
import { auditOptions } from "../../options/audit.ts";
import { reportAudit } from "../../output/audit.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Ask the sites of http homepages whether https works",
  arguments: "[PACKAGE...]",
  options: { all: { type: "boolean", help: "Check every recipe" }, ...auditOptions },
  async run({ positionals, options }, context) {
    if (positionals.length === 0 && !options.all)
      throw usageError("Name the packages to check, or give --all.");
    const recipes = await recipesNamed(context, positionals);
    const findings = await auditHttps(
      recipes,
      networkOptions(configOf(context), context.variables),
    );
    return reportAudit(context.terminal, ["packages-https"], findings, options);
  },
});
