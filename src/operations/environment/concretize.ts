import type { Context } from "../../context/context.ts";
import { requireEnvironment } from "../../context/environment.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockEnvironment, type LockSettings, type Solution } from "./solve.ts";
import { updateViews } from "./views.ts";

/** What `concretize` does: brings the active environment's lockfile up to date, and then its views. */
export async function concretizeEnvironment(
  context: Context,
  settings: LockSettings & { readonly onLocked?: (solution: Solution) => void },
): Promise<Environment> {
  const environment = requireEnvironment(context, "concretize");
  const solution = await lockEnvironment(context, environment, settings);
  settings.onLocked?.(solution);
  await updateViews(context);
  return environment;
}
