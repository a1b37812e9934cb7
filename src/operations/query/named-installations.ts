import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { compareNodes } from "../../spec/tree.ts";
import type { Context } from "../../context/context.ts";
import {
  queryInstalled,
  selectAllInstalled,
  selectInstalled,
  type Selection,
} from "./select-installed.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";

/**
 * The one package that each spec names. With `all`, every match, and every package if there is no
 * spec. A spec without a match is always an error.
 */
export async function namedInstallations(
  context: Context,
  words: readonly string[],
  { all, ...selection }: Selection & { readonly all: boolean },
): Promise<ConcreteSpec[]> {
  if (words.length === 0 && all) {
    const records = await queryInstalled(context, undefined, selection);
    return records.map(({ spec }) => spec).sort(compareNodes);
  }
  const select = all ? selectAllInstalled : selectInstalled;
  const nodes: ConcreteSpec[] = [];
  for (const spec of specsFromArguments(context, words))
    nodes.push(...[await select(context, spec, selection)].flat());
  return [...new Set(nodes)];
}
