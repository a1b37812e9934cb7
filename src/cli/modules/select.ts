import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import type { InstallRecord } from "../../store/install-record.ts";
import { usageError } from "../../system/errors.ts";
import type { Context } from "../context.ts";
import { formatListing, listed } from "../package-listing.ts";
import { queryAnyInstalled, selectInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";

export function selectMatching(
  context: Context,
  words: readonly string[],
): Promise<InstallRecord[]> {
  return queryAnyInstalled(context, specsFromArguments(context, words));
}

export function selectOne(context: Context, words: readonly string[]): Promise<ConcreteSpec> {
  const [spec = new Spec({}), ...others] = specsFromArguments(context, words);
  if (others.length > 0) throw usageError("Name one package only.");
  return selectInstalled(context, spec);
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
