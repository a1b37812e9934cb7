import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { buildSettings } from "../../build/build-settings.ts";
import { clearStage, stagesIn } from "../../build/clear-stages.ts";
import { stageOf } from "../../build/stage.ts";
import {
  bootstrapRoot,
  miscCacheDirectory,
  recipeCacheDirectory,
  sourceCacheDirectory,
} from "../../config/locations.ts";
import { toolLinksFolder } from "../../context/bootstrapped-tools.ts";
import { configOf } from "../../context/config.ts";
import { valuableIn } from "../../context/irreplaceable.ts";
import { storeOf } from "../../context/store.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { databaseDirectory } from "../../store/database.ts";
import { removeTree } from "../../store/prefix-files.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand, type CommandContext } from "../parser/command.ts";

const settingsOf = (context: CommandContext) => buildSettings(configOf(context), context.variables);

async function clearStages(context: CommandContext, directories: readonly string[]): Promise<void> {
  const settings = settingsOf(context);
  for (const directory of directories) {
    if ((await clearStage(directory, settings)) === "in use")
      context.terminal.status(`Kept ${directory}, in which a build is running`);
  }
}

async function clearStagesOf(context: CommandContext, words: readonly string[]): Promise<void> {
  const { lockedOrSolved } = await import("../../operations/environment/solve-inside.ts");
  const settings = settingsOf(context);
  for (const spec of specsFromArguments(context, words)) {
    const node = await lockedOrSolved(context, spec);
    const { directory } = stageOf(node, settings);
    const isStaged = stagesIn(settings).includes(directory);
    const name = `${node.name}@${node.version}`;
    context.terminal.status(isStaged ? `Removing the stage of ${name}` : `${name} has no stage`);
    if (isStaged) await clearStages(context, [directory]);
  }
}

/** Removes all that a cache folder holds. `key` is the setting that names it. */
function emptyCache(context: CommandContext, directory: string, key: string): void {
  if (!existsSync(directory)) return;
  const what = valuableIn(context, directory);
  if (what !== undefined) {
    throw new TspackError("NOT_A_CACHE", `Refusing to empty ${directory}, which holds ${what}.`, {
      hint: `Set ${key} to a folder of its own.`,
    });
  }
  for (const name of readdirSync(directory)) removeTree(join(directory, name));
}

/** By option, in the order in which they run. */
const TARGETS = {
  stage: {
    title: "all build stages",
    clear: (context) => clearStages(context, stagesIn(settingsOf(context))),
  },
  downloads: {
    title: "cached downloads",
    clear: (context) =>
      emptyCache(context, sourceCacheDirectory(configOf(context)), "config:source_cache"),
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
      emptyCache(context, bootstrapRoot(configOf(context)), "bootstrap:root");
      removeTree(toolLinksFolder(context));
    },
  },
  miscCache: {
    title: "recipe indexes and other caches",
    clear: (context) =>
      emptyCache(context, miscCacheDirectory(configOf(context)), "config:misc_cache"),
  },
} satisfies Record<
  string,
  { title: string; clear: (context: CommandContext) => Promise<void> | void }
>;

export default defineCommand({
  summary: "Remove build stages and caches",
  group: "Administer",
  arguments: "[SPEC...]",
  description:
    "With specs, it removes their stages. It never removes an installation, or the stage of a running build.",
  options: {
    stage: { type: "boolean", short: "s", help: "Every build stage (the default)" },
    downloads: { type: "boolean", short: "d", help: "Downloaded sources" },
    failures: { type: "boolean", short: "f", help: "What failed and interrupted installs left" },
    "misc-cache": { type: "boolean", short: "m", help: "Recipe indexes and other caches" },
    "python-cache": { type: "boolean", short: "p", help: "Compiled Python files" },
    bootstrap: { type: "boolean", short: "b", help: "The tools that `bootstrap` installed" },
    all: { type: "boolean", short: "a", help: "All of the above" },
  },
  examples: ["tspack clean", "tspack clean --downloads --misc-cache"],
  async run({ options, positionals }, context) {
    const names = Object.keys(TARGETS) as (keyof typeof TARGETS)[];
    const chosen = names.filter((name) => options.all || options[name]);
    if (positionals.length > 0) await clearStagesOf(context, positionals);
    else if (chosen.length === 0) chosen.push("stage");
    for (const name of chosen) {
      context.terminal.status(`Removing ${TARGETS[name].title}`);
      await TARGETS[name].clear(context);
    }
  },
});
