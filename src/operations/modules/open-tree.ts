import { join } from "node:path";
import pLimit from "p-limit";
import { Config } from "../../config/config.ts";
import { configOf } from "../../context/config.ts";
import { oncePerContext, type Context } from "../../context/context.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { storeOf } from "../../context/store.ts";
import type { ModuleChoice } from "../../modules/enabled.ts";
import { ModuleLayout } from "../../modules/layout.ts";
import { recordModuleRoots } from "../../modules/module-roots.ts";
import { ModuleTree } from "../../modules/module-tree.ts";
import { readModuleSettings, upstreamModuleRoots } from "../../modules/settings.ts";
import { templateDirectories } from "../../modules/templates/directories.ts";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import { providersFrom } from "../../repo/provides.ts";
import { databaseDirectory } from "../../store/database.ts";
import { hasErrorCode } from "../../system/errors.ts";
import { acquireLock, NO_LOCK, type Lock } from "../../system/lock.ts";

/** A new shell has no environment and no options, so the roots are recorded without theirs. */
export const tellSetupFiles = oncePerContext((context) => {
  const inputs = { ...configOf(context).inputs, environmentDirectory: undefined };
  recordModuleRoots(new Config(inputs));
});

export async function openTree(context: Context, choice: ModuleChoice): Promise<ModuleTree> {
  const { reposOf } = await import("../../context/repos.ts");
  return treeWith(context, choice, await reposOf(context));
}

/**
 * What `look` says of a tree, or undefined if that takes a recipe to tell, as a hierarchy does.
 * Checking a large repository for edits takes longer than all the rest of an idle install.
 */
export function lookWithoutRecipes<Result>(
  context: Context,
  choice: ModuleChoice,
  look: (tree: ModuleTree) => Result,
): Result | undefined {
  const needsRecipes = new Error("The recipes are not open");
  const catalog = new Proxy({} as RecipeCatalog, {
    get() {
      throw needsRecipes;
    },
  });
  try {
    return look(treeWith(context, choice, catalog));
  } catch (error) {
    if (error === needsRecipes) return undefined;
    throw error;
  }
}

function treeWith(context: Context, { set, system }: ModuleChoice, catalog: RecipeCatalog) {
  const config = configOf(context);
  const settings = readModuleSettings(config, set, system);
  const layout = new ModuleLayout(settings, {
    ...runEnvironmentSourcesOf(context),
    catalog,
    providers: providersFrom(catalog),
    instanceRoot: config.home,
    templateDirectories: templateDirectories(config),
    upstreamRoots: upstreamModuleRoots(config, system),
    viewNamed: async (name) => (await import("./views.ts")).viewNamed(context, name),
  });
  tellSetupFiles(context);
  return new ModuleTree(layout);
}

async function lockModules(context: Context): Promise<Lock> {
  if (configOf(context).get("config").locks === false) return NO_LOCK;
  const path = join(databaseDirectory(storeOf(context).root), "tspack", "modules.lock");
  const onWait = (): void => context.reporter.note("Waiting for another process to write modules");
  try {
    return await acquireLock({ path }, "exclusive", { onWait });
  } catch (error) {
    // Someone who may only read a store can still keep modules for it, in a tree of their own.
    if (hasErrorCode(error, "EACCES", "EROFS", "EPERM")) return NO_LOCK;
    throw error;
  }
}

/** Builds that end together take turns here, so that only another process is waited for at the lock. */
const queueOf = oncePerContext(() => pLimit(1));

/** Without the lock, two installs would each drop the other's lines from the index and rc files. */
export function changeTree<Result>(
  context: Context,
  choice: ModuleChoice,
  change: (tree: ModuleTree) => Promise<Result> | Result,
): Promise<Result> {
  return queueOf(context)(async () => {
    const lock = await lockModules(context);
    try {
      storeOf(context).refresh();
      return await change(await openTree(context, choice));
    } finally {
      lock.release();
    }
  });
}
