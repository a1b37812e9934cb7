/* Runs the hooks whose result depends on who loads. */
import type { RecipeSession } from "../recipe/behaviour.ts";
import { splitList } from "../shell/apply.ts";
import type { EnvironmentModification, Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { messageOf, type Warn } from "../system/errors.ts";
import type { RunHookSources } from "./find-run-record.ts";
import {
  changesIn,
  hooksOf,
  withChanges,
  type Modifications,
  type RecordedHook,
  type RunRecord,
} from "./run-records.ts";

/** The reason for each package whose hook could not run, by its name. */
export type HookFailures = Map<string, string>;

/** One message for all, as they mostly share a cause such as a missing repository. */
export function warnOfFailures(failures: HookFailures, warn: Warn): void {
  const [reason] = failures.values();
  const names = [...failures.keys()].join(", ");
  if (reason)
    warn(`The run hooks of ${names} could not run, so only what is on record applies. ${reason}`);
}

export interface HookRunner {
  run(hook: RecordedHook): Promise<Modifications>;
  close(): Promise<void>;
}

/** A session that is opened by its first hook. */
export function hookRunner(open: () => Promise<RecipeSession>): HookRunner {
  let session: Promise<RecipeSession> | undefined;
  return {
    async run({ owner, hook }) {
      const behaviour = await (await (session ??= open())).behaviourOf(owner);
      return behaviour.environment(hook);
    },
    // A hook has reported the reason if no session could be opened.
    close: async () => (await session?.catch(() => undefined))?.close(),
  };
}

function isInEffect(change: EnvironmentModification, variables: Variables): boolean {
  const value = variables[change.name];
  if (change.action === "set") return value === change.value;
  const isAddition = change.action === "prependPath" || change.action === "appendPath";
  return isAddition && splitList(value, change.separator).includes(change.value);
}

/**
 * A hook that sources a script reports only what that changed. In a shell that has read the script
 * before this is nothing, so the record supplies the rest, which a module needs for other users.
 */
function completed(live: Modifications, recorded: Modifications, variables: Variables) {
  const keyOf = (change: EnvironmentModification): string =>
    "separator" in change && "value" in change ? `${change.name}=${change.value}` : change.name;
  const made = new Set(live.map(keyOf));
  const unseen = recorded.filter(
    (change) => !made.has(keyOf(change)) && !made.has(change.name) && isInEffect(change, variables),
  );
  return [...unseen, ...live];
}

/** Replaces the recorded results of personal hooks with those of the user's session. */
export async function runPersonalHooks(
  nodes: readonly ConcreteSpec[],
  records: Map<string, RunRecord>,
  sources: RunHookSources & { readonly variables: Variables },
  failures: HookFailures,
): Promise<void> {
  const { variables } = sources;
  const inputs = sources.hookInputs();
  const personal = nodes.filter(({ hash }) => records.get(hash)?.personal.length);
  const runner = hookRunner(() => sources.openSession(personal, { variables }));
  for (const node of personal) {
    for (const hook of hooksOf(node)) {
      const record = records.get(node.hash);
      if (!record?.personal.includes(hook.owner.hash)) continue;
      const missing = [hook.owner, node].find((each) => !inputs.hasRecipe(each));
      try {
        if (missing) throw new Error(`No repository in use has the recipe of ${missing.name}.`);
        const changes = completed(await runner.run(hook), changesIn(record, hook), variables);
        records.set(node.hash, withChanges(record, hook, changes));
      } catch (error) {
        failures.set(hook.owner.name, messageOf(error));
      }
    }
  }
  await runner.close();
}
