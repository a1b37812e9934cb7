import { prepareStage, type Preparation } from "../../build/prepare-stage.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Context } from "../context.ts";
import { untilInterrupted } from "../interruption.ts";
import { workshopOf } from "../parts/workshop.ts";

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
  const { terminal } = context;
  const workshop = await workshopOf(context, { checksum: staging.noChecksum ? false : undefined });
  const log = (output: string | Uint8Array): void => terminal.writeMessage(output);
  await untilInterrupted(async (signal) => {
    const note = (message: string): void => terminal.status(message);
    const fetching = { settings: workshop.settings, signal, warn: terminal.warn, note };
    for (const node of nodes) {
      signal.throwIfAborted();
      const stage = node.external
        ? undefined
        : await prepareStage(node, { ...staging, log }, workshop, fetching);
      if (stage?.inPlace && staging.afresh)
        terminal.warn(
          `${node.name} is built in your own folder, ${stage.sourceDirectory}, which is left as it is.`,
        );
      else if (stage)
        terminal.status(
          `${staging.verb} ${node.name} in ${stage.inPlace ? stage.sourceDirectory : stage.directory}`,
        );
      else if (staging.named)
        terminal.status(
          `Skipping ${node.name}, which ${node.external ? "is external" : "has no sources"}`,
        );
    }
  });
}
