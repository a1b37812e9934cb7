import { configuredPermissions, isPrivate } from "../../build/permissions.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { analysisRecords } from "../../monitor/client/analysis-records.ts";
import { specsRecord } from "../../monitor/client/specs-record.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { analyzePackages, type AnalyzeSettings } from "../query/analyze.ts";
import type { MonitorOptions } from "./monitored.ts";
import { whileReporting } from "./reporting.ts";

export function analyzeAndReport(
  context: Context,
  nodes: readonly ConcreteSpec[],
  settings: AnalyzeSettings,
  options: MonitorOptions,
): Promise<string[]> {
  const { warn } = context.reporter;
  if (options.monitorTags.length > 0) warn("--monitor-tags labels builds, not analyses.");
  return whileReporting(context, options, (outbox) => {
    outbox.add(specsRecord(nodes));
    return analyzePackages(context, nodes, {
      ...settings,
      async onResult({ hash, name }, analyzer, folder) {
        if (isPrivate(configuredPermissions(configOf(context), name)))
          return warn(`The ${analyzer} of ${name} is not reported: everyone may read a monitor.`);
        for (const record of analysisRecords(hash, analyzer, folder, warn)) outbox.add(record);
        // Results can be large, and must not pile up in memory behind a slow monitor.
        await outbox.settle();
      },
    });
  });
}
