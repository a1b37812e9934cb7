import { join } from "node:path";
import type { InputsRecord } from "../recipe/hook-inputs.ts";
import type { PrefixInspections } from "../shell/inspect-prefix.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import { normalizePath } from "../shell/system-paths.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../spec/dependency-type.ts";
import { traverseNodes } from "../spec/traverse.ts";
import {
  runHooksOf,
  runModifications,
  sharedInputsOf,
  type RunEnvironmentSources,
} from "../store/run-environment.ts";
import { relocator } from "./relocate.ts";

/** Whether or not the folders exist yet: what is installed later must be found at once. */
function searchPaths(prefix: string, inspections: PrefixInspections): EnvironmentModification[] {
  return Object.entries(inspections).flatMap(([folder, names]) =>
    names.map(
      (name) =>
        ({
          action: "prependPath",
          name,
          value: normalizePath(join(prefix, folder)),
          separator: ":",
        }) as const,
    ),
  );
}

const keyOf = (change: EnvironmentModification): string | EnvironmentModification =>
  change.action === "prependPath" ? `${change.name}=${change.value}` : change;

/**
 * What makes the `nodes` of a view usable. `places` maps their prefixes to their folders in it. A
 * dependency that the view leaves out has its hooks heard, but its programs stay off the paths.
 */
export async function viewActivation(
  root: string,
  nodes: readonly ConcreteSpec[],
  places: ReadonlyMap<string, string>,
  sources: RunEnvironmentSources,
): Promise<{ modifications: EnvironmentModification[]; inputs?: InputsRecord }> {
  const { store, inspections } = sources;
  const hookInputs = sources.hookInputs();
  const hooks = await runHooksOf(nodes, sources);
  const selected = new Set(nodes);
  const hidden = new Set(
    traverseNodes(nodes, { types: LINK_OR_RUN })
      .filter((node) => !selected.has(node) && !node.external)
      .flatMap((node) => searchPaths(store.prefixOf(node), inspections).map(keyOf)),
  );
  const relocate = relocator(places);
  const changes = (await runModifications(nodes, sources, hooks))
    .filter((change) => !hidden.has(keyOf(change)))
    .map((change) => ("value" in change ? { ...change, value: relocate(change.value) } : change))
    .concat(searchPaths(root, inspections));
  // Hundreds of packages put the same folder first, and only the last time counts.
  const last = new Map(changes.map((change, at) => [keyOf(change), at]));
  return {
    modifications: changes.filter((change, at) => last.get(keyOf(change)) === at),
    inputs: sharedInputsOf(nodes, hooks, hookInputs),
  };
}
