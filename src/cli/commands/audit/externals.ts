import { recipesNamed } from "../../../operations/packaging/audit.ts";
import { recipeAccessOf } from "../../../operations/packaging/recipe-access.ts";
import { auditDetection, detectionTestOf } from "../../../packaging/audit/audit-detection.ts";
import type { Finding } from "../../../packaging/audit/finding.ts";
import { auditOptions } from "../../options/audit.ts";
import { reportAudit } from "../../output/audit.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Run the detection_test.yaml of recipes",
  arguments: "[PACKAGE...]",
  options: {
    list: { type: "boolean", help: "Only list the recipes that have one" },
    ...auditOptions,
  },
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const access = await recipeAccessOf(context);
    const { repos } = access;
    const tested = (await recipesNamed(context, positionals)).filter(({ name }) =>
      detectionTestOf(repos, name),
    );
    const names = tested.map(({ name, namespace }) => `${namespace}.${name}`);
    if (options.list)
      return options.json
        ? terminal.printJson(names)
        : names.forEach((name) => terminal.print(name));
    if (tested.length === 0) terminal.warn("There is no detection_test.yaml to run.");
    const findings: Finding[] = [];
    for (const { name } of tested) findings.push(...(await auditDetection(name, access)));
    return reportAudit(terminal, ["externals"], findings, options);
  },
});
