import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import { deprecate, planDeprecations, type Deprecation } from "../../install/deprecate.ts";
import { labelOf } from "../../spec/format.ts";
import type { Spec } from "../../spec/spec.ts";
import { concretizeSpecs } from "../concretize/concretize.ts";
import { hooksOf } from "../install/hooks.ts";
import { install } from "../install/install.ts";
import { selectInstalled } from "../query/select-installed.ts";

export interface DeprecateOptions {
  readonly withDependencies: boolean;
  /** Solve and install the replacement, instead of looking for it in the store. */
  readonly installReplacement: boolean;
  /** Sees the plan before anything changes, and may decline it. */
  readonly confirm?: (plan: readonly Deprecation[]) => Promise<boolean>;
}

export const describeDeprecation = ({ node, replacement }: Deprecation): string =>
  `${labelOf(node)} in favor of ${labelOf(replacement)}`;

/** Returns what was deprecated, which is nothing if the plan was declined. */
export async function deprecateInstalled(
  context: Context,
  old: Spec,
  next: Spec,
  { withDependencies, installReplacement, confirm }: DeprecateOptions,
): Promise<Deprecation[]> {
  const store = storeOf(context);
  store.checkWritable();
  await store.recover();
  const node = await selectInstalled(context, old, {
    tree: "local",
    statuses: ["installed", "deprecated"],
  });
  const [replacement] = installReplacement
    ? await concretizeSpecs(context, [next])
    : [await selectInstalled(context, next)];
  const plan = planDeprecations({ node, replacement }, withDependencies, store);
  if (confirm && !(await confirm(plan))) return [];
  if (installReplacement) await install(context, { roots: [replacement] });
  await context.interruptible(async (signal) => {
    const onDeprecated = (done: Deprecation): void =>
      context.reporter.status(`Deprecated ${describeDeprecation(done)}`);
    for (const deprecation of plan)
      await deprecate(deprecation, { store, hooks: hooksOf(context), signal, onDeprecated });
  });
  return plan;
}
