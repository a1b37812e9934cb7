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

/** What a command with nothing to do prints, and what else must hold for that. */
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

/** A state of all that a command goes by. */
interface Marks {
  /** The manifest's requests, the config that matters, and the views. */
  readonly settings: string;
  /** Of the lockfiles and databases. */
  readonly stamps: string;
}

interface Note extends Settled, Marks {
  readonly hashes: readonly string[];
  /** Of what matters in the stamped files, which most changes to them leave alone. */
  readonly digest: string;
}

function stampOf(path: string): string {
  const status = statSync(path, { throwIfNoEntry: false });
  return `${path} ${status?.ino} ${status?.size} ${status?.ctimeMs}`;
}

const lockfilesOf = ({ lockfilePath, config }: Environment): string[] => [
  lockfilePath,
  ...config.includedLockfiles,
];

function marksOf(context: Context, environment: Environment): Marks {
  const { config, directory } = environment;
  const { root, upstreams } = storeOf(context);
  const databases = [root, ...upstreams].map((one) => join(databaseDirectory(one), "index.json"));
  const settings = JSON.stringify([
    [...viewsOf(config, directory).values()].map((view) => [
      viewSettingsText(view, config),
      stampOf(join(view.root, RECORD_NAME)),
    ]),
    environment.completeGroups.map(({ name, explicit, specs }) => [
      name,
      explicit,
      specs.map(({ spec }) => spec.toQualifiedString()),
    ]),
    root,
    config.get("modules"),
    config.get("upstreams"),
    context.terminal.paint("dim", "colour"),
  ]);
  return { settings, stamps: [...lockfilesOf(environment), ...databases].map(stampOf).join("\n") };
}

const areEqual = (a: Marks, b: Marks): boolean =>
  a.settings === b.settings && a.stamps === b.stamps;

async function digestOf(
  context: Context,
  environment: Environment,
  hashes: readonly string[],
): Promise<string> {
  const digest = (await import("node:crypto")).createHash("sha1");
  for (const file of lockfilesOf(environment))
    digest.update(file).update(existsSync(file) ? readFileSync(file) : "");
  const store = storeOf(context);
  const states = hashes.map((hash) => {
    const record = store.recordOf(hash);
    return record && [record.status, record.explicit, record.installationTime, record.path];
  });
  return digest.update(JSON.stringify(states)).digest("hex");
}

function recall(file: string): Note | undefined {
  try {
    return JSON.parse(readFileSync(file, "utf8")) as Note;
  } catch {
    return undefined;
  }
}

const stillHolds = ({ files = [], sources = [] }: Settled): boolean =>
  files.every((file) => existsSync(file)) &&
  !sources.some(([folder, builtAt]) => changedSince(folder, builtAt));

function remember(file: string, note: Note): void {
  try {
    writeFileAtomic(file, JSON.stringify(note), { durable: false });
  } catch {
    // In a read-only environment this only costs time.
  }
}

async function noteAfter(
  context: Context,
  environment: Environment,
  command: SettlingCommand,
  before: Marks,
): Promise<Note | undefined> {
  let marks = marksOf(context, environment);
  const isUnchanged = areEqual(marks, before);
  if (!isUnchanged) {
    // Another process may have had a part in the change, so all is read again after the new marks.
    environment.reload();
    marks = marksOf(context, environment);
    storeOf(context).refresh();
  }
  const settled = await command.settled(isUnchanged);
  if (!settled) return undefined;
  const hashes = environment.nodes.map(({ hash }) => hash);
  const digest = await digestOf(context, environment, hashes);
  const isSteady = areEqual(marks, marksOf(context, environment));
  return isSteady ? { ...settled, ...marks, hashes, digest } : undefined;
}

/**
 * Runs a command, unless it is known to have nothing to do. The lockfile must not have been read
 * yet: a change since then would pass for seen.
 */
export async function unlessSettled(
  context: Context,
  environment: Environment,
  command: SettlingCommand,
): Promise<void> {
  const file = join(environment.directory, STATE_FOLDER, `tspack-settled-${command.name}.json`);
  const marks = marksOf(context, environment);
  storeOf(context).refresh();
  const note = recall(file);
  if (note?.settings === marks.settings && stillHolds(note)) {
    if (note.stamps === marks.stamps) return context.terminal.write(note.output);
    if (note.digest === (await digestOf(context, environment, note.hashes))) {
      remember(file, { ...note, ...marks });
      return context.terminal.write(note.output);
    }
  }
  await command.run();
  // The command has succeeded, whatever keeps it from being noted.
  const next = await noteAfter(context, environment, command, marks).catch(() => undefined);
  if (next) remember(file, next);
}
