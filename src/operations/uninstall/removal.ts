import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { RemovalSettings } from "../../install/remove-in-batches.ts";
import { labelOf } from "../../spec/format.ts";
import { hooksOf } from "../install/hooks.ts";

/** Runs `work` so that Ctrl-C stops it between two packages, and ends the hook that is running. */
export function removing(
  context: Context,
  work: (settings: RemovalSettings) => Promise<void>,
): Promise<void> {
  const { reporter } = context;
  return context.interruptible((signal) =>
    work({
      store: storeOf(context),
      hooks: hooksOf(context),
      signal,
      onRemoved: (node) => reporter.status(`Successfully uninstalled ${labelOf(node)}`),
    }),
  );
}
