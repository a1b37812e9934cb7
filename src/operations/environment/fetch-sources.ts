import { mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { buildSettings } from "../../build/build-settings.ts";
import { stageSources } from "../../build/stage-sources.ts";
import { stageOf } from "../../build/stage.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { developedAt } from "../../environment/rewrite-nodes.ts";
import { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { isPresent } from "../../store/prefix-claims.ts";
import { removeTree } from "../../store/prefix-files.ts";
import { temporarySibling } from "../../system/atomic-file.ts";
import { TspackError } from "../../system/errors.ts";
import { moveAside } from "../../system/move-aside.ts";

/** Puts a package's sources at `path`. Once they have arrived whole, what was there moves aside. */
export async function fetchSources(
  context: Context,
  developed: ConcreteSpec,
  path: string,
): Promise<void> {
  const { reporter, variables } = context;
  // A recipe offers no sources for a package that has its own.
  const node = ConcreteSpec.create({
    ...developed,
    ...developedAt(developed.name, undefined)(developed),
  });
  const settings = buildSettings(configOf(context), variables);
  const session = await runEnvironmentSourcesOf(context).openSession([node]);
  const directory = temporarySibling(path);
  try {
    const { main } = await (await session.behaviourOf(node)).sources();
    if (!main) {
      throw new TspackError(
        "NO_SOURCE",
        `The recipe of ${node.name}@${node.version} has no sources to fetch.`,
        {
          hint: `Put yours into ${path}, and leave out --force.`,
        },
      );
    }
    const stage = {
      ...stageOf(node, settings),
      directory,
      sourceDirectory: join(directory, "sources"),
      inPlace: false,
    };
    mkdirSync(directory, { recursive: true });
    // Resources and patches are the build's to add.
    const plan = {
      main: main.kind === "git" ? { ...main, fullHistory: true } : main,
      resources: [],
      patches: [],
    };
    await stageSources(plan, node, stage, {
      settings,
      warn: reporter.warn,
      note: (message) => reporter.note(message),
    });
    if (isPresent(path)) reporter.status(`Moved the earlier ${path} to ${moveAside(path)}`);
    renameSync(stage.sourceDirectory, path);
  } finally {
    removeTree(directory);
    await session.close();
  }
}
