import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { nameInSpec } from "../../repo/index/dependency-names.ts";
import type { ExtensionFacts } from "../../repo/index/index-record.ts";
import { warnOfBrokenRecipes } from "../../repo/warn-of-broken-recipes.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { recipeNameOf } from "./recipes.ts";
import { queryInstalled, selectInstalled } from "./select-installed.ts";

interface Extensions {
  /** Absent if the package is not installed. */
  readonly node?: ConcreteSpec;
  readonly possible: readonly string[];
  readonly installed: readonly ConcreteSpec[];
}

export async function findExtensions(context: Context, spec: Spec): Promise<Extensions> {
  const repos = await reposOf(context);
  // The recipes can be listed for a package that is not installed.
  const isInstalled = spec.hash !== undefined || (await queryInstalled(context, spec)).length > 0;
  const node = isInstalled ? await selectInstalled(context, spec) : undefined;
  const name = node?.name ?? (await recipeNameOf(context, spec));
  if (!repos.metadata(name)?.extendable) {
    throw new TspackError("NOT_EXTENDABLE", `${name} is not an extendable package.`, {
      hint: "`tspack extensions` lists those that are.",
    });
  }
  warnOfBrokenRecipes([...repos.brokenRecipes().values()], context.reporter.warn);
  const extendeesOf = (user: string): ExtensionFacts["extends"] =>
    repos.extensionFactsOf(user).extends.filter((declared) => nameInSpec(declared.spec) === name);
  // Thousands of recipes say the same few things.
  const verdicts = new Map<string, boolean>();
  const admits = (wanted: string): boolean => {
    if (!verdicts.has(wanted))
      verdicts.set(wanted, node ? node.satisfies(wanted) : parseSpec(wanted).intersects(spec));
    return verdicts.get(wanted) === true;
  };
  const possible = repos
    .packageNames()
    .filter((user) => extendeesOf(user).some((one) => admits(one.spec)));
  const installed = (await queryInstalled(context, undefined))
    .filter((record) => extendeesOf(record.name).some(({ when }) => record.spec.satisfies(when)))
    .map((record) => record.spec)
    .filter(({ edges }) => edges.some((edge) => edge.spec.hash === node?.hash));
  return { node, possible, installed };
}
