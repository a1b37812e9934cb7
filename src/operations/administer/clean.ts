import { rmSync } from "node:fs";
import { join } from "node:path";
import { buildSettings } from "../../build/build-settings.ts";
import { clearStage, stagesIn } from "../../build/clear-stages.ts";
import { sourceMirrors } from "../../build/source-mirrors.ts";
import { stageOf } from "../../build/stage.ts";
import {
  bootstrapRoot,
  miscCacheDirectory,
  recipeCacheDirectory,
  sourceCacheDirectory,
} from "../../config/locations.ts";
import { toolLinksFolder } from "../../context/bootstrapped-tools.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { irreplaceableIn } from "../../context/irreplaceable.ts";
import { storeOf } from "../../context/store.ts";
import { isSameFolder } from "../../environment/location.ts";
import { databaseDirectory } from "../../store/database.ts";
import { removeTree } from "../../store/prefix-files.ts";
import { isStage } from "../../store/stage-mark.ts";
import { hasErrorCode, TspackError } from "../../system/errors.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";

const settingsOf = (context: Context) => buildSettings(configOf(context), context.variables);

async function clearStages(context: Context, directories: readonly string[]): Promise<void> {
  const settings = settingsOf(context);
  for (const directory of directories) {
    if ((await clearStage(directory, settings)) === "in use")
      context.reporter.status(`Kept ${directory}, in which a build is running`);
  }
}

export async function cleanStagesOf(context: Context, words: readonly string[]): Promise<void> {
  const { lockedOrSolved } = await import("../environment/solve-inside.ts");
  for (const spec of specsFromArguments(context, words)) {
    const node = await lockedOrSolved(context, spec);
    const { directory } = stageOf(node, settingsOf(context));
    const isStaged = isStage(directory);
    const name = `${node.name}@${node.version}`;
    context.reporter.status(isStaged ? `Removing the stage of ${name}` : `${name} has no stage`);
    if (isStaged) await clearStages(context, [directory]);
  }
}

function notACache(directory: string, what: string, key: string): TspackError {
  return new TspackError("NOT_A_CACHE", `Refusing to empty ${directory}, which holds ${what}.`, {
    hint: `Set ${key} to a folder of its own.`,
  });
}

/** tspack keeps to a folder of its own below the one that the setting `key` names. */
function removeOwnFolder(context: Context, directory: string, key: string): void {
  const what = irreplaceableIn(context, directory);
  if (what !== undefined) throw notACache(directory, what, key);
  removeTree(directory);
}

/** Any other command may write there meanwhile, and what it has just written can stay. */
function emptySharedCache(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch (error) {
    if (!hasErrorCode(error, "ENOTEMPTY")) throw error;
  }
}

/** In the order in which they run. */
const TARGETS = {
  stage: {
    title: "all build stages",
    clear: (context) => clearStages(context, stagesIn(settingsOf(context))),
  },
  downloads: {
    title: "cached downloads",
    clear(context) {
      const config = configOf(context);
      const cache = sourceCacheDirectory(config);
      const mirror = sourceMirrors(config).find(({ url }) => isSameFolder(url, cache));
      if (mirror) throw notACache(cache, `the mirror ${mirror.name}`, "config:source_cache");
      removeOwnFolder(context, join(cache, "_source-cache"), "config:source_cache");
    },
  },
  failures: {
    title: "what failed and interrupted installs left",
    async clear(context) {
      const store = storeOf(context);
      // Spack leaves these marks, and will not build a package again while its mark stands.
      removeTree(join(databaseDirectory(store.root), "failures"));
      await store.recover();
    },
  },
  pythonCache: {
    title: "compiled Python files",
    clear: (context) => removeTree(join(recipeCacheDirectory(configOf(context)), "python")),
  },
  bootstrap: {
    title: "bootstrapped tools",
    clear(context) {
      const store = join(bootstrapRoot(configOf(context)), "tspack-store");
      removeOwnFolder(context, store, "bootstrap:root");
      removeTree(toolLinksFolder(context));
    },
  },
  miscCache: {
    title: "recipe indexes and other caches",
    clear(context) {
      const caches = join(miscCacheDirectory(configOf(context)), "tspack");
      removeOwnFolder(context, caches, "config:misc_cache");
      // These two are needed before config is read.
      const parsedYaml = configOf(context).reader.cacheDirectory;
      for (const folder of parsedYaml ? [parsedYaml, join(parsedYaml, "../code")] : [])
        emptySharedCache(folder);
    },
  },
} satisfies Record<string, { title: string; clear: (context: Context) => Promise<void> | void }>;

export type CleanTarget = keyof typeof TARGETS;
export const CLEAN_TARGETS = Object.keys(TARGETS) as CleanTarget[];

export async function clean(context: Context, targets: readonly CleanTarget[]): Promise<void> {
  for (const name of targets) {
    context.reporter.status(`Removing ${TARGETS[name].title}`);
    await TARGETS[name].clear(context);
  }
}
