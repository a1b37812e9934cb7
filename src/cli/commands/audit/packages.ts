import { recipeFindings } from "../../../operations/packaging/audit.ts";
import { auditOptions } from "../../options/audit.ts";
import { reportAudit } from "../../output/audit.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Check recipes for unknown names, impossible conditions and missing checksums",
  arguments: "[PACKAGE...]",
  options: {
    namespace: { type: "list", short: "N", help: "Check all of this repository; may be repeated" },
    ...auditOptions,
  },
  examples: ["tspack audit packages fftw", "tspack audit packages --strict --namespace core"],
  async run({ positionals, options }, context) {
    return reportAudit(
      context.terminal,
      ["packages"],
      await recipeFindings(context, positionals, options.namespace),
      options,
    );
  },
});
