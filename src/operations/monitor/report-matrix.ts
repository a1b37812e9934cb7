import { randomUUID } from "node:crypto";
import type { AbiMatrix } from "../../abi/matrix.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import { specsRecord } from "../../monitor/client/specs-record.ts";
import { packagesOfMatrix } from "../../monitor/matrix-packages.ts";
import type { MatrixRecord } from "../../monitor/records.ts";
import type { MonitorOptions } from "./monitored.ts";
import { whileReporting } from "./reporting.ts";

export function reportMatrix(
  context: Context,
  options: MonitorOptions,
  compute: () => Promise<AbiMatrix>,
): Promise<void> {
  if (options.monitorTags.length > 0)
    context.reporter.warn("--monitor-tags labels builds, not matrices.");
  return whileReporting(context, options, async (outbox) => {
    const matrix = (await compute()) as Pick<MatrixRecord, "replacements" | "rows">;
    // With their graphs, the monitor can tell two builds of one version apart.
    const hashes = new Set(packagesOfMatrix(matrix).map(({ hash }) => hash));
    outbox.add(
      specsRecord([...hashes].flatMap((hash) => storeOf(context).recordOf(hash)?.spec ?? [])),
    );
    outbox.add({
      kind: "matrix",
      id: randomUUID(),
      checkedAt: new Date().toISOString(),
      ...matrix,
    });
  });
}
