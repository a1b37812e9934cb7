/* Remembers that a command found nothing to do, so that it need not read the graphs to see that again. */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../../environment/environment.ts";
import { STATE_FOLDER } from "../../environment/place.ts";
import { viewsOf } from "../../environment/views.ts";
import { databaseDirectory } from "../../store/database.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { RECORD_NAME, viewSettingsText } from "../../view/record.ts";
import type { Context } from "../context.ts";
import { storeOf } from "../parts/store.ts";

interface Memory {
  readonly key: string;
  readonly output: string;
}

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

/**
 * Runs `work`, unless it has once run on these very files and changed none. It returns what to print
 * in its place next time, or nothing if it depends on more than those files. The lockfile and the
 * store must not have been read yet: a change since then would pass for seen.
 */
export async function unlessSettled(
  context: Context,
  environment: Environment,
  command: string,
  work: () => Promise<string | undefined>,
): Promise<void> {
  const file = join(environment.directory, STATE_FOLDER, `tspack-settled-${command}.json`);
  const key = keyOf(context, environment);
  const memory = recall(file);
  if (memory?.key === key) return context.terminal.write(memory.output);
  const output = await work();
  if (output === undefined || keyOf(context, environment) !== key) return;
  try {
    writeFileAtomic(file, JSON.stringify({ key, output }), { durable: false });
  } catch {
    // In a read-only environment this only costs time.
  }
}
