import type { UninstallSettings } from "../install/uninstall.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import type { Context } from "./context.ts";
import { untilInterrupted } from "./interruption.ts";
import { countOf, formatListing, listed } from "./package-listing.ts";
import { hooksOf } from "./parts/hooks.ts";
import { storeOf } from "./parts/store.ts";

/** Lists what is about to be uninstalled, and asks. */
export async function confirmRemoval(
  { terminal }: Context,
  nodes: readonly ConcreteSpec[],
): Promise<boolean> {
  terminal.print(
    formatListing(nodes.map(listed), {
      hashLength: 7,
      groups: true,
      indent: 4,
      paint: terminal.paint,
    }),
  );
  if (await terminal.confirm(`Uninstall ${countOf(nodes.length, "package")}?`)) return true;
  terminal.status("Nothing was uninstalled");
  return false;
}

/** Runs `work` so that Ctrl-C stops it between two packages, and ends the hook that is running. */
export function removing(
  context: Context,
  work: (settings: UninstallSettings) => Promise<void>,
): Promise<void> {
  const { terminal } = context;
  return untilInterrupted((signal) =>
    work({
      store: storeOf(context),
      hooks: hooksOf(context),
      signal,
      onRemoved: (node) => terminal.status(`Successfully uninstalled ${labelOf(node)}`),
    }),
  );
}
