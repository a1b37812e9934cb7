import type { Context } from "../../context/context.ts";
import { environmentOf } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import { collectGarbage, findGarbage } from "../../install/collect-garbage.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { countOf } from "../../system/count-of.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { updateViews } from "../environment/views.ts";
import { queryAnyInstalled } from "../query/select-installed.ts";
import { rootsKeptByGc, rootsKeptForRollback } from "./kept-by-gc.ts";
import { removing } from "./removal.ts";
import type { UninstallOptions } from "./uninstall.ts";

export interface GcOptions extends Pick<UninstallOptions, "confirm"> {
  readonly keepBuildDependencies: boolean;
  /** Keep only what environments need. */
  readonly exceptAnyEnvironment: boolean;
  /** Keep only what these environments need. */
  readonly exceptEnvironment: readonly string[];
  /** How many earlier states of each environment stay installed, for a rollback. */
  readonly keepStates?: number;
}

/** With specs, it removes only their matches. */
export async function removeUnused(
  context: Context,
  words: readonly string[],
  options: GcOptions,
): Promise<void> {
  const { reporter } = context;
  const store = storeOf(context);
  const specs = specsFromArguments(context, words);
  await store.recover();
  const except = { any: options.exceptAnyEnvironment, named: options.exceptEnvironment };
  const statuses = ["installed", "deprecated"] as const;
  const hashes = store.query(undefined, { statuses }).map(({ hash }) => hash);
  const matching = new Set(
    (await queryAnyInstalled(context, specs, { hashes, statuses })).map(({ hash }) => hash),
  );
  const { keepBuildDependencies, keepStates = 3 } = options;
  const rules = { ...rootsKeptByGc(context, except), keepBuildDependencies };
  const garbageBeside = (more: readonly ConcreteSpec[]): ConcreteSpec[] =>
    findGarbage(store, { ...rules, roots: [...rules.roots, ...more] }).filter(({ hash }) =>
      matching.has(hash),
    );
  const earlier = rootsKeptForRollback(context, except, keepStates);
  const garbage = garbageBeside(earlier);
  const kept = earlier.length > 0 ? garbageBeside([]).length - garbage.length : 0;
  if (kept > 0)
    reporter.status(
      `Keeping ${countOf(kept, "package")} for \`env rollback\`, unless --keep-states is 0`,
    );
  const onSpared = (node: ConcreteSpec, reason: string): void =>
    reporter.status(`Kept ${labelOf(node)}, which is ${reason}`);
  if (garbage.length === 0) reporter.status("There are no unused specs.");
  else if ((await options.confirm?.(garbage)) === false) return;
  else await removing(context, (settings) => collectGarbage(garbage, { ...settings, onSpared }));
  // Also with nothing to collect: a run that was killed may have left the view behind the store.
  if (environmentOf(context)) await updateViews(context);
}
