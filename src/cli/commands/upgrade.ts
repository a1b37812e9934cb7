import { upgradeEnvironment, type UpgradePlan } from "../../operations/environment/upgrade.ts";
import { monitoredInstall } from "../../operations/monitor/monitored.ts";
import { countOf } from "../../system/count-of.ts";
import { schedulingOptions } from "../options/build.ts";
import { cacheUseOptions, cacheUsesFrom } from "../options/cache-use.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import { jsonOption } from "../options/json.ts";
import { monitorOptions } from "../options/monitor.ts";
import { printChanges } from "../output/solution.ts";
import { reportingAside } from "../output/terminal-reporter.ts";
import type { Terminal } from "../output/terminal.ts";
import { defineCommand } from "../parser/command.ts";

function printPlan(terminal: Terminal, names: readonly string[], plan: UpgradePlan): void {
  if (plan.changes.length === 0)
    return terminal.status(
      `Nothing to upgrade${names.length > 0 ? ` for ${names.join(", ")}` : ""}.`,
    );
  printChanges(terminal, plan.changes, "to change");
  const { length } = plan.rewirings;
  const rewirings = length > 0 ? `, and ${length} to rewire or, unless that is safe, build` : "";
  terminal.status(`${countOf(plan.builds.length, "package")} to build${rewirings}`);
}

export default defineCommand({
  summary: "Move the environment's packages to their best versions",
  group: "Environments",
  arguments: "[NAME...]",
  description:
    "Without names, all move. The lockfile, views and modules switch only once everything is installed, and `tspack env rollback` switches back.",
  options: {
    "dry-run": { type: "boolean", short: "n", help: "List the changes, and make none" },
    rewire: {
      type: "boolean",
      help: "Rewire the dependents that the ABI check finds safe, and build the others",
    },
    deprecated: concretizerOptions.deprecated,
    ...schedulingOptions,
    ...cacheUseOptions,
    ...monitorOptions,
    ...jsonOption,
  },
  examples: ["tspack upgrade --dry-run", "tspack upgrade --rewire openssl"],
  changes: true,
  run({ options, positionals: names }, outer) {
    const context = options.json ? reportingAside(outer) : outer;
    const { terminal } = outer;
    return monitoredInstall(context, names, options, async (observer) => {
      const { builds, rewirings, ...outcome } = await upgradeEnvironment(context, {
        ...options,
        names,
        observer,
        caches: cacheUsesFrom(options),
        unsigned: options.noCheckSignature,
        onPlanned: options.json ? undefined : (plan) => printPlan(terminal, names, plan),
      });
      if (options.json)
        return terminal.printJson({
          ...outcome,
          builds: builds.map(String),
          rewirings: rewirings.map(String),
        });
      if (outcome.state === undefined) return;
      if (options.rewire)
        terminal.status(
          `Built ${countOf(builds.length, "package")}, and rewired ${rewirings.length}`,
        );
      terminal.status(`Switched to state ${outcome.state}. \`tspack env rollback\` goes back.`);
    });
  },
});
