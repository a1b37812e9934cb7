import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { backupOf } from "../config/update.ts";
import { isPresent } from "../store/prefix-claims.ts";
import { removeView, viewsIn } from "../view/generations.ts";
import type { ViewAccess } from "../view/lock.ts";
import { removeIfEmpty } from "../view/retire.ts";
import { LOCKFILE_NAME, MANIFEST_NAME, STATE_FOLDER } from "./location.ts";

const OWN_FILES = [LOCKFILE_NAME, backupOf(MANIFEST_NAME)];

async function removeViewsIn(folder: string, access: ViewAccess): Promise<void> {
  for (const name of viewsIn(folder)) await removeView(join(folder, name), access);
}

/** Deletes an environment's own files and views. Returns the names of what else its folder holds. */
export async function removeEnvironmentFiles(
  directory: string,
  access: ViewAccess,
): Promise<string[]> {
  const state = join(directory, STATE_FOLDER);
  await removeViewsIn(directory, access);
  if (isPresent(state)) {
    await removeViewsIn(state, access);
    // What is left of a view is the user's, or Spack's with no list of what it made.
    const isView = (name: string): boolean => name.startsWith("._") || name === "view";
    for (const name of readdirSync(state).filter((one) => !isView(one)))
      rmSync(join(state, name), { recursive: true });
    removeIfEmpty(state);
  }
  // The manifest goes last, so that an interrupted removal can be repeated.
  for (const name of [...OWN_FILES, MANIFEST_NAME]) rmSync(join(directory, name), { force: true });
  return removeIfEmpty(directory) ? [] : readdirSync(directory).sort();
}
