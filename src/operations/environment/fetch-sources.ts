import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { buildSettings } from "../../build/build-settings.ts";
import { stageSources } from "../../build/stage-sources.ts";
import { stageOf } from "../../build/stage.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { removeTree } from "../../store/prefix-files.ts";
import { temporarySibling } from "../../system/atomic-file.ts";

/** Puts a package's sources at `path`. What was there goes only once they have arrived whole. */
export async function fetchSources(
  context: Context,
  node: ConcreteSpec,
  path: string,
): Promise<void> {
  const { reporter, variables } = context;
  const settings = buildSettings(configOf(context), variables);
  const session = await runEnvironmentSourcesOf(context).openSession([node]);
  const directory = temporarySibling(path);
  try {
    const { main } = await (await session.behaviourOf(node)).sources();
    const stage = {
      ...stageOf(node, settings),
      directory,
      sourceDirectory: join(directory, "sources"),
      inPlace: false,
    };
    mkdirSync(directory, { recursive: true });
    // Resources and patches are the build's to add.
    const plan = {
      main: main?.kind === "git" ? { ...main, fullHistory: true } : main,
      resources: [],
      patches: [],
    };
    await stageSources(plan, node, stage, {
      settings,
      warn: reporter.warn,
      note: (message) => reporter.note(message),
    });
    removeTree(path);
    renameSync(stage.sourceDirectory, path);
  } finally {
    removeTree(directory);
    await session.close();
  }
}
