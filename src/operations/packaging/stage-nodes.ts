import { prepareStage, type Preparation } from "../../build/prepare-stage.ts";
import { buildServicesOf } from "../../context/build-site.ts";
import type { Context } from "../../context/context.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";

export interface Staging extends Omit<Preparation, "log"> {
  /** The word for what was done, such as "Staged". */
  readonly verb: string;
  readonly noChecksum: boolean;
  /** Whether the user named the packages, and so should hear of those that are passed over. */
  readonly named: boolean;
}

export async function stageNodes(
  context: Context,
  nodes: readonly ConcreteSpec[],
  staging: Staging,
): Promise<void> {
  const { reporter } = context;
  const services = await buildServicesOf(context, {
    checksum: staging.noChecksum ? false : undefined,
  });
  const log = (output: string | Uint8Array): void => reporter.emit({ kind: "log", output });
  await context.interruptible(async (signal) => {
    const note = (message: string): void => reporter.status(message);
    const fetching = { settings: services.settings, signal, warn: reporter.warn, note };
    for (const node of nodes) {
      signal.throwIfAborted();
      const stage = node.external
        ? undefined
        : await prepareStage(node, { ...staging, log }, services, fetching);
      if (stage?.inPlace && staging.afresh)
        reporter.warn(
          `${node.name} is built in your own folder, ${stage.sourceDirectory}, which is left as it is.`,
        );
      else if (stage)
        reporter.status(
          `${staging.verb} ${node.name} in ${stage.inPlace ? stage.sourceDirectory : stage.directory}`,
        );
      else if (staging.named)
        reporter.status(
          `Skipping ${node.name}, which ${node.external ? "is external" : "has no sources"}`,
        );
    }
  });
}
