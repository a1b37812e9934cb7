import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { InstallRecord } from "../../store/install-record.ts";
import type { Context } from "../context.ts";
import { formatListing, listed } from "../package-listing.ts";
import { queryAnyInstalled, selectInstalled } from "../select-installed.ts";
import { onlySpec, specsFromArguments } from "../spec-arguments.ts";

export function selectMatching(
  context: Context,
  words: readonly string[],
): Promise<InstallRecord[]> {
  return queryAnyInstalled(context, specsFromArguments(context, words));
}

export function selectOne(context: Context, words: readonly string[]): Promise<ConcreteSpec> {
  return selectInstalled(context, onlySpec(context, words, "module tcl find zlib"));
}

export function confirmFor(
  { terminal }: Context,
  nodes: readonly ConcreteSpec[],
  question: string,
): Promise<boolean> {
  const { paint } = terminal;
  terminal.print(formatListing(nodes.map(listed), { hashLength: 7, groups: true, paint }));
  return terminal.confirm(question);
}
