/* Remembers that a command found nothing to do, so that it need not read the graphs to see that again. */
import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { changedSince } from "../../build/development-path.ts";
import type { Environment } from "../../environment/environment.ts";
import { STATE_FOLDER } from "../../environment/place.ts";
import { viewsOf } from "../../environment/views.ts";
import { databaseDirectory } from "../../store/database.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { RECORD_NAME, viewSettingsText } from "../../view/record.ts";
import type { Context } from "../context.ts";
import { storeOf } from "../parts/store.ts";

/** What a command with nothing to do prints, and what else than the key must hold for that. */
export interface Settled {
  readonly output: string;
  /** Files that it would write if they were missing. */
  readonly files?: readonly string[];
  /** Folders of sources, each with the time in seconds after which an edit needs a build. */
  readonly sources?: readonly (readonly [folder: string, builtAt: number])[];
}

export interface SettlingCommand {
  readonly name: string;
  run(): Promise<void>;
  /** Undefined if the command would do something now. `hasJustRun` on these very files. */
  settled(hasJustRun: boolean): Promise<Settled | undefined>;
}

type Memory = Settled & { readonly key: string };

function stampOf(path: string): string {
  const status = statSync(path, { throwIfNoEntry: false });
  return `${path} ${status?.ino} ${status?.size} ${status?.ctimeMs}`;
}

/** Changes whenever the manifest's requests, a lockfile, a database or a view does. */
function keyOf(context: Context, environment: Environment): string {
  const { config, directory } = environment;
  const { root, upstreams } = storeOf(context);
  const views = [...viewsOf(config, directory).values()];
  const files = [
    environment.lockfilePath,
    ...config.includedLockfiles,
    ...[root, ...upstreams].map((store) => join(databaseDirectory(store), "index.json")),
    ...views.map((view) => join(view.root, RECORD_NAME)),
  ];
  return JSON.stringify([
    files.map(stampOf),
    views.map((view) => viewSettingsText(view, config)),
    environment.completeGroups.map(({ name, explicit, specs }) => [
      name,
      explicit,
      specs.map(({ spec }) => spec.toQualifiedString()),
    ]),
    config.get("modules"),
    config.get("upstreams"),
    context.terminal.paint("dim", "colour"),
  ]);
}

function recall(file: string): Memory | undefined {
  try {
    return JSON.parse(readFileSync(file, "utf8")) as Memory;
  } catch {
    return undefined;
  }
}

const stillHolds = ({ files = [], sources = [] }: Settled): boolean =>
  files.every((file) => existsSync(file)) &&
  !sources.some(([folder, builtAt]) => changedSince(folder, builtAt));

/**
 * Runs a command, unless it is known to have nothing to do. The lockfile and the store must not
 * have been read yet: a change since then would pass for seen.
 */
export async function unlessSettled(
  context: Context,
  environment: Environment,
  command: SettlingCommand,
): Promise<void> {
  const file = join(environment.directory, STATE_FOLDER, `tspack-settled-${command.name}.json`);
  const before = keyOf(context, environment);
  const memory = recall(file);
  if (memory?.key === before && stillHolds(memory)) return context.terminal.write(memory.output);
  await command.run();
  try {
    let key = keyOf(context, environment);
    const isUnchanged = key === before;
    if (!isUnchanged) {
      // Another process may have had a part in the change, so all is read again after the new key.
      environment.reload();
      key = keyOf(context, environment);
      storeOf(context).refresh();
    }
    const settled = await command.settled(isUnchanged);
    if (settled) writeFileAtomic(file, JSON.stringify({ key, ...settled }), { durable: false });
  } catch {
    // The command has succeeded. Without the note, as in a read-only environment, the next is slower.
  }
}
