import {
  environmentSteps,
  modificationsToRun,
  type HookResults,
} from "../recipe/environment-traversal.ts";
import type { HookInputs, InputsRecord } from "../recipe/hook-inputs.ts";
import { configuredModifications } from "../shell/configured-modifications.ts";
import { inspectPrefix, type PrefixInspections } from "../shell/inspect-prefix.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { RunHookSources } from "./find-run-record.ts";
import { resolveRunHooks } from "./run-hooks.ts";
import type { RunRecord } from "./run-records.ts";

export interface RunEnvironmentSources extends RunHookSources {
  readonly inspections: PrefixInspections;
}

/** What each node's hooks do, by its hash. */
export type RunHooks = ReadonlyMap<string, RunRecord>;

/** The hooks of `roots` and of all that they need to run. */
export function runHooksOf(
  roots: readonly ConcreteSpec[],
  sources: RunHookSources,
): Promise<RunHooks> {
  const nodes = environmentSteps(roots, "run").map(({ node }) => node);
  return resolveRunHooks(nodes, sources);
}

/** What must stay as it is for `hooks` to hold for everyone. Undefined if they never do. */
export function sharedInputsOf(
  roots: readonly ConcreteSpec[],
  hooks: RunHooks,
  inputs: HookInputs,
): InputsRecord | undefined {
  const records: InputsRecord[] = [];
  for (const { node } of environmentSteps(roots, "run")) {
    const record = hooks.get(node.hash);
    const own = inputs.hasRecipe(node) ? record?.inputs : inputs.describe([node], []);
    if (!own || record?.personal.length || !inputs.areUnchanged(own)) return undefined;
    records.push(own);
  }
  return inputs.combine(records);
}

/** All that must change for `roots` to run. */
export async function runModifications(
  roots: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
  hooks?: RunHooks,
): Promise<EnvironmentModification[]> {
  const steps = environmentSteps(roots, "run");
  const records = hooks ?? (await runHooksOf(roots, sources));
  const recorded: HookResults = ({ hash }, hook) =>
    ("dependent" in hook
      ? records.get(hook.dependent.hash)?.fromDependencies[hash]
      : records.get(hash)?.own) ?? [];
  const { store, inspections } = sources;
  return modificationsToRun(steps, recorded, (node) => store.prefixOf(node), inspections);
}

/** What each of `nodes` adds by itself, as in its module, which leaves its dependencies to theirs. */
export async function ownRunModifications(
  nodes: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
): Promise<EnvironmentModification[][]> {
  const records = await resolveRunHooks(nodes, sources);
  return nodes.map((node) => {
    const prefix = sources.store.prefixOf(node);
    const { own = [], fromDependencies = {} } = records.get(node.hash) ?? {};
    return [
      ...(prefix ? inspectPrefix(prefix, sources.inspections) : []),
      ...Object.values(fromDependencies).flat(),
      ...own,
      ...configuredModifications(node.external?.extraAttributes.environment),
    ];
  });
}
