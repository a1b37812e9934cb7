import { readlinkSync, unlinkSync } from "node:fs";
import { contextIn } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { viewAccessOf } from "../../context/view-access.ts";
import { removeEnvironmentFiles } from "../../environment/remove-files.ts";
import { TspackError } from "../../system/errors.ts";
import { namesOf } from "../../system/names-of.ts";
import { isTracked, requireInactive, requireManaged, requireNotIncluded } from "./manage.ts";

export interface RemovalOptions {
  /** Refuse an environment that is not merely tracked. */
  readonly onlyTracked: boolean;
  /** Even if it is active or included. */
  readonly force?: boolean;
  readonly confirm?: () => Promise<boolean>;
}

/** Deletes managed environments, and forgets tracked ones. Returns false if that was declined. */
export async function removeEnvironments(
  context: Context,
  names: readonly string[],
  { onlyTracked, force, confirm }: RemovalOptions,
): Promise<boolean> {
  const { reporter } = context;
  const places = [...new Set(names)].map((name) => requireManaged(context, name));
  for (const { name } of places.filter((location) => onlyTracked && !isTracked(location))) {
    throw new TspackError("NOT_TRACKED", `'${name}' is not a tracked environment.`, {
      hint: `\`tspack env remove ${name}\` deletes it.`,
    });
  }
  if (!force) {
    for (const location of places)
      requireInactive(context, location, onlyTracked ? "untracked" : "removed");
    requireNotIncluded(context, places);
  }
  if (confirm && !(await confirm())) return false;
  for (const location of places) {
    const { name, directory } = location;
    if (isTracked(location)) {
      const target = readlinkSync(directory);
      unlinkSync(directory);
      reporter.status(
        `Successfully untracked environment '${name}'. Its files remain in ${target}`,
      );
      continue;
    }
    const kept = await removeEnvironmentFiles(
      directory,
      viewAccessOf(contextIn(context, undefined)),
    );
    reporter.status(`Successfully removed environment '${name}'`);
    if (kept.length > 0)
      reporter.status(`Kept ${namesOf(kept, Infinity)} in ${directory}, which may hold your work`);
  }
  return true;
}
