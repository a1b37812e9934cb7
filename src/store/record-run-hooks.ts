/* Makes run records. Hooks run for nobody in particular, so a record may be shared and pushed. */
import { environmentSteps } from "../recipe/environment-traversal.ts";
import type { HookInputs, HookReads } from "../recipe/hook-inputs.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { messageOf } from "../system/errors.ts";
import { findRunRecord, type RunHookSources } from "./find-run-record.ts";
import {
  hookRunner,
  warnOfFailures,
  type HookFailures,
  type HookRunner,
} from "./personal-hooks.ts";
import {
  changesIn,
  hooksOf,
  recordInCache,
  recordInPrefix,
  recordInStore,
  withChanges,
  writeRunRecord,
  type Modifications,
  type RecordedHook,
  type RunRecord,
} from "./run-records.ts";

/** A change that holds this word was made from the user's name or home, and is left out. */
const NOBODY = "tspack-nobody";
const NOBODYS_VARIABLES = {
  PATH: "/usr/bin:/bin",
  HOME: `/nonexistent/${NOBODY}`,
  USER: NOBODY,
  LOGNAME: NOBODY,
};

interface HookResult {
  readonly changes: Modifications;
  readonly isPersonal: boolean;
  readonly files?: readonly string[];
  readonly failure?: string;
}

class RunRecorder {
  #reads: HookReads[] = [];
  readonly #runner: HookRunner;

  constructor(
    nodes: readonly ConcreteSpec[],
    private readonly sources: RunHookSources,
    private readonly inputs: HookInputs,
    private readonly failures: HookFailures,
  ) {
    const onReads = (reads: HookReads): void => void this.#reads.push(reads);
    this.#runner = hookRunner(() =>
      sources.openSession(nodes, { variables: NOBODYS_VARIABLES, onReads }),
    );
  }

  /** Goes on past a hook that fails, with what `previous` has for it. The record then has no inputs. */
  async record(node: ConcreteSpec, previous?: RunRecord): Promise<RunRecord> {
    const prefix = this.sources.store.prefixOf(node);
    const personal: string[] = [];
    let record: RunRecord = { prefix, own: [], fromDependencies: {}, personal };
    const hooks = hooksOf(node);
    const files = new Set<string>();
    let isComplete = true;
    for (const hook of hooks) {
      const { owner } = hook;
      const before = previous && {
        changes: changesIn(previous, hook),
        isPersonal: previous.personal.includes(owner.hash),
      };
      const result: HookResult =
        before && !this.inputs.hasRecipe(owner) ? before : await this.#run(hook);
      if (result.failure !== undefined) this.failures.set(owner.name, result.failure);
      isComplete &&= result.failure === undefined;
      const changes = result.failure !== undefined && before ? before.changes : result.changes;
      // Every hook has an entry, since their order counts.
      record = withChanges(record, hook, changes);
      if (result.isPersonal) personal.push(owner.hash);
      for (const file of result.files ?? []) files.add(file);
    }
    const owners = hooks.map(({ owner }) => owner);
    return isComplete ? { ...record, inputs: this.inputs.describe(owners, files) } : record;
  }

  close(): Promise<void> {
    return this.#runner.close();
  }

  async #run(hook: RecordedHook): Promise<HookResult> {
    this.#reads = [];
    let failure: string | undefined;
    const made = await this.#runner.run(hook).catch((error: unknown) => {
      failure = messageOf(error);
      return [];
    });
    const files = this.#reads.flatMap((reads) => reads.files);
    const sessions = this.#reads.flatMap((reads) => reads.session ?? []);
    if (sessions.length === 0) return { changes: made, isPersonal: false, files, failure };
    // It may have failed for want of a variable that its users have.
    const changes = made.filter((change) => !JSON.stringify(change).includes(NOBODY));
    return { changes: sessions.includes("machine") ? [] : changes, isPersonal: true, files };
  }
}

function storeRunRecord(node: ConcreteSpec, record: RunRecord, sources: RunHookSources): void {
  const { store, cacheDirectory } = sources;
  // A hook may look at the prefix, so its answer holds only once the prefix is there.
  if (!record.inputs || !(node.external || store.isInstalled(node))) return;
  const installationTime = node.external ? undefined : store.recordOf(node.hash)?.installationTime;
  const dated = { ...record, installationTime };
  if (!writeRunRecord(recordInStore(store.root, node), dated) && cacheDirectory)
    writeRunRecord(recordInCache(cacheDirectory(), node), dated);
}

/** New records for the nodes of `stale`, which maps each to the record that it had. */
export async function renewRunRecords(
  stale: ReadonlyMap<ConcreteSpec, RunRecord | undefined>,
  sources: RunHookSources,
  inputs: HookInputs,
  failures: HookFailures,
): Promise<Map<string, RunRecord>> {
  const recorder = new RunRecorder([...stale.keys()], sources, inputs, failures);
  const records = new Map<string, RunRecord>();
  for (const [node, previous] of stale) {
    const record = await recorder.record(node, previous);
    storeRunRecord(node, record, sources);
    records.set(node.hash, record);
  }
  await recorder.close();
  return records;
}

/** Records the hooks of a prefix that has just been built, and of the externals that it uses. */
export async function recordRunHooks(node: ConcreteSpec, sources: RunHookSources): Promise<void> {
  const inputs = sources.hookInputs();
  const failures: HookFailures = new Map();
  const recorder = new RunRecorder([node], sources, inputs, failures);
  for (const { node: used } of environmentSteps([node], "run")) {
    if (used.external) {
      const { record, stands } = findRunRecord(used, sources, inputs);
      if (!stands) storeRunRecord(used, await recorder.record(used, record), sources);
    } else if (used === node) {
      const record = await recorder.record(node);
      if (record.inputs) writeRunRecord(recordInPrefix(record.prefix), record);
    }
  }
  await recorder.close();
  warnOfFailures(failures, sources.warn);
}
