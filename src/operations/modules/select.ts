import type { Context } from "../../context/context.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { InstallRecord } from "../../store/install-record.ts";
import { onlySpec, specsFromArguments } from "../concretize/parse-request.ts";
import { queryAnyInstalled, selectInstalled } from "../query/select-installed.ts";

export function selectMatching(
  context: Context,
  words: readonly string[],
): Promise<InstallRecord[]> {
  return queryAnyInstalled(context, specsFromArguments(context, words));
}

export function selectOne(context: Context, words: readonly string[]): Promise<ConcreteSpec> {
  return selectInstalled(context, onlySpec(context, words, "module tcl find zlib"));
}
