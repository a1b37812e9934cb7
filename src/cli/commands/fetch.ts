import { cacheSources } from "../../build/prepare-stage.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import { untilInterrupted } from "../interruption.ts";
import { nodesToStage, stagingOptions } from "../packaging/nodes-to-stage.ts";
import { workshopOf } from "../parts/workshop.ts";

const PACKAGES_AT_ONCE = 8;

export default defineCommand({
  summary: "Download sources into the cache, to install without a network later",
  group: "Build and install",
  arguments: "[SPEC...]",
  description: "Without a spec, fetches all of the active environment.",
  options: {
    dependencies: { type: "boolean", short: "D", help: "Fetch the dependencies too" },
    missing: {
      type: "boolean",
      short: "m",
      help: "Fetch all that is not installed, dependencies too",
    },
    ...stagingOptions,
  },
  examples: ["tspack fetch --dependencies fftw", "tspack -e . fetch --missing"],
  async run({ positionals, options }, context) {
    const { terminal, variables } = context;
    const roots = await nodesToStage(context, positionals, options);
    const { settings, store, openSession } = await workshopOf(context, {
      checksum: options["no-checksum"] ? false : undefined,
    });
    const nodes = (options.dependencies || options.missing ? traverseNodes(roots) : roots).filter(
      (node) =>
        !node.external &&
        !node.variants.has("dev_path") &&
        !(options.missing && store.isInstalled(node)),
    );
    const session = openSession({ roots, variables, prefixOf: (node) => store.prefixOf(node) });
    const failures: TspackError[] = [];
    let hasFetched = false;
    await untilInterrupted((signal) =>
      mapConcurrently(nodes, PACKAGES_AT_ONCE, async (node) => {
        const note = (message: string): void => {
          hasFetched = true;
          terminal.status(message);
        };
        try {
          const plan = await (await session.behaviourOf(node)).sources();
          const unkept = await cacheSources(plan, node, settings.stageRoot, {
            settings,
            signal,
            warn: terminal.warn,
            note,
          });
          for (const name of unkept) {
            terminal.warn(
              `The cache has not kept ${name}, so a build fetches it again. \`tspack mirror create\` keeps any source.`,
            );
          }
        } catch (error) {
          signal.throwIfAborted();
          if (!(error instanceof TspackError)) throw error;
          failures.push(error);
        }
      }),
    ).finally(() => session.close());
    if (failures.length === 0)
      return hasFetched ? undefined : terminal.status("There is nothing to download.");
    if (failures.length === 1) throw failures[0];
    const hints = new Set(failures.flatMap(({ hint }) => hint ?? []));
    throw new TspackError("FETCH_FAILED", failures.map(({ message }) => message).join("\n"), {
      hint: [...hints].join("\n"),
    });
  },
});
