/* Puts an environment in another state, whose packages are all installed. */
import type { Context } from "../../context/context.ts";
import { changeEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import {
  areSameFiles,
  History,
  readEnvironmentFiles,
  writeEnvironmentFiles,
  type EnvironmentFiles,
} from "../../environment/history.ts";
import { markRootsExplicit } from "../../install/mark-roots.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { pausePoint } from "../../system/pause-point.ts";
import { switchModules } from "../modules/automatic.ts";
import { missingPackages, packagesInUse } from "./packages-in-use.ts";
import { updateViews } from "./views.ts";
import { rewriteEnvironmentModules } from "./write-module.ts";

export interface Switch {
  /** The files as they were when `to` was worked out from them. */
  readonly from: EnvironmentFiles;
  readonly to: EnvironmentFiles;
  /** The packages that `from` uses. */
  readonly leaving: readonly ConcreteSpec[];
  /** Notes the switch, once it has succeeded. */
  readonly record: (history: History) => void;
}

/** Returns false, having done nothing, if the files are no longer `from`. */
function replaceFiles(
  context: Context,
  environment: Environment,
  from: EnvironmentFiles,
  to: EnvironmentFiles,
): Promise<boolean> {
  return changeEnvironment(context, environment, () => {
    if (!areSameFiles(from, readEnvironmentFiles(environment.directory))) return false;
    pausePoint("environment:before-lockfile");
    writeEnvironmentFiles(environment.directory, to, from);
    environment.reload();
    return true;
  });
}

async function updateViewsAndModules(
  context: Context,
  environment: Environment,
  leaving: readonly ConcreteSpec[],
): Promise<void> {
  await context.computing(() => updateViews(context));
  await switchModules(context, environment, leaving);
  await rewriteEnvironmentModules(context, environment);
}

/** Switches the files, views and modules. If one of them fails, all go back. */
export async function switchState(
  context: Context,
  environment: Environment,
  { from, to, leaving, record }: Switch,
): Promise<void> {
  // Ctrl-C waits for the end, which is seconds away.
  await context.interruptible(async () => {
    if (!(await replaceFiles(context, environment, from, to))) {
      throw new TspackError(
        "ENVIRONMENT_CHANGED",
        `${environment.name} was changed meanwhile, so it is left as it is.`,
        { hint: "Run the command again. What has been built is kept." },
      );
    }
    let arriving: readonly ConcreteSpec[] = [];
    try {
      arriving = packagesInUse(environment.lockfile);
      const explicit = environment.explicitHashes;
      await markRootsExplicit(environment.roots, storeOf(context), { explicit });
      // Until they were marked, a gc beside this run could take them.
      storeOf(context).refresh();
      const gone = missingPackages(context, environment.lockfile).at(0);
      if (gone) {
        throw new TspackError("NOT_INSTALLED", `${labelOf(gone)} was removed meanwhile.`, {
          hint: "Run the command again.",
        });
      }
      await updateViewsAndModules(context, environment, leaving);
      await changeEnvironment(context, environment, () =>
        record(new History(environment.directory)),
      );
    } catch (error) {
      if (await replaceFiles(context, environment, to, from)) {
        await updateViewsAndModules(context, environment, arriving).catch((again: unknown) => {
          if (messageOf(again) !== messageOf(error)) context.reporter.warn(messageOf(again));
        });
      }
      throw error;
    }
  });
}
