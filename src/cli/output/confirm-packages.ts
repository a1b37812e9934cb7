import { listed } from "../../operations/query/find.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { countOf } from "../../system/count-of.ts";
import type { CommandContext } from "../parser/command.ts";
import { formatListing } from "./package-listing.ts";

export function confirmFor(
  { terminal }: CommandContext,
  nodes: readonly ConcreteSpec[],
  question: string,
): Promise<boolean> {
  const { paint } = terminal;
  terminal.print(formatListing(nodes.map(listed), { hashLength: 7, groups: true, paint }));
  return terminal.confirm(question);
}

/** Lists what is about to be uninstalled, and asks. */
export async function confirmRemoval(
  { terminal }: CommandContext,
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
