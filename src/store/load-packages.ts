import { LOADED_VARIABLE, loadedHashes } from "../shell/loaded-packages.ts";
import { applyModifications } from "../shell/apply.ts";
import type { EnvironmentModification, Variables } from "../shell/modification.ts";
import { UndoLog, type OwnedModification } from "../shell/undo-log.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import {
  ownRunModifications,
  runHooksOf,
  runModifications,
  type RunEnvironmentSources,
} from "./run-environment.ts";

const ownerOf = (hash: string): string => `/${hash}`;

/** The changes for all roots in one order, each owned by the roots that would bring it alone. */
async function ownedModifications(
  roots: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
): Promise<OwnedModification[]> {
  const all = roots.map(({ hash }) => ownerOf(hash));
  const hooks = await runHooksOf(roots, sources);
  const together = await runModifications(roots, sources, hooks);
  if (roots.length === 1) return together.map((modification) => ({ modification, owners: all }));
  const alone: Set<string>[] = [];
  for (const root of roots) {
    alone.push(
      new Set((await runModifications([root], sources, hooks)).map((one) => JSON.stringify(one))),
    );
  }
  return together.map((modification) => {
    const text = JSON.stringify(modification);
    const owners = all.filter((_, index) => alone[index].has(text));
    return { modification, owners: owners.length > 0 ? owners : all };
  });
}

async function withoutDependencies(
  roots: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
): Promise<OwnedModification[]> {
  return (await ownRunModifications(roots, sources)).flatMap((changes, at) =>
    changes.map((modification) => ({ modification, owners: [ownerOf(roots[at].hash)] })),
  );
}

/** The environment with `roots` loaded. Loading a package again only moves it to the front. */
export async function loadPackages(
  variables: Variables,
  roots: readonly ConcreteSpec[],
  sources: RunEnvironmentSources,
  { dependencies = true } = {},
): Promise<Variables> {
  const log = new UndoLog(variables, sources.warn);
  for (const { hash } of roots) log.undo(ownerOf(hash));
  // Hooks must not see what they set the last time.
  const session = { ...sources, variables: log.variables };
  log.apply(await (dependencies ? ownedModifications : withoutDependencies)(roots, session));
  log.apply(
    roots.map(({ hash }) => ({
      modification: { action: "prependPath", name: LOADED_VARIABLE, value: hash, separator: ":" },
      owners: [ownerOf(hash)],
    })),
  );
  return log.variables;
}

function opposite(change: EnvironmentModification): EnvironmentModification[] {
  switch (change.action) {
    case "set":
      return [{ action: "unset", name: change.name }];
    case "prependPath":
    case "appendPath":
      return [{ ...change, action: "removePath" }];
    case "appendFlags":
      return change.value
        .split(change.separator)
        .map((value) => ({ ...change, action: "removeFlags", value }));
    default:
      return [];
  }
}

/** Spack's `load` keeps no log, so its changes are reversed, but for those that others need. */
async function reverseLoad(
  variables: Variables,
  hashes: readonly string[],
  sources: RunEnvironmentSources,
): Promise<Variables> {
  const changesOf = (list: readonly string[]): Promise<EnvironmentModification[]> =>
    runModifications(
      list.flatMap((hash) => sources.store.recordOf(hash)?.spec ?? []),
      sources,
    );
  const staying = loadedHashes(variables).filter((hash) => !hashes.includes(hash));
  const needed = new Set((await changesOf(staying)).map((change) => JSON.stringify(change)));
  const changes = (await changesOf(hashes)).filter((change) => !needed.has(JSON.stringify(change)));
  const reversed = applyModifications(variables, changes.flatMap(opposite));
  return { ...reversed, [LOADED_VARIABLE]: staying.join(":") || undefined };
}

/** The environment without these packages, which need not be installed any more. */
export async function unloadPackages(
  variables: Variables,
  hashes: readonly string[],
  sources: RunEnvironmentSources,
): Promise<Variables> {
  const log = new UndoLog(variables, sources.warn);
  for (const hash of hashes) log.undo(ownerOf(hash));
  const undone = log.variables;
  const left = loadedHashes(undone).filter((hash) => hashes.includes(hash));
  return left.length === 0 ? undone : reverseLoad(undone, left, sources);
}
