import { activeLocationOf } from "../../context/active-environment.ts";
import type { CheckedSwap } from "../../install/splice-check.ts";
import { install } from "../../operations/install/install.ts";
import { planSplice } from "../../operations/install/splice.ts";
import { monitoredInstall } from "../../operations/monitor/monitored.ts";
import { labelOf } from "../../spec/format.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { monitorOptions } from "../options/monitor.ts";
import { printPrediction } from "../output/abi-prediction.ts";
import { defineCommand, type CommandContext } from "../parser/command.ts";

function printCheck(
  { terminal }: CommandContext,
  { built, deployed, prediction }: CheckedSwap,
): void {
  const subject = `${labelOf(deployed)} in place of ${labelOf(built)}`;
  if (prediction) printPrediction(terminal, prediction, subject);
  else terminal.warn(`Cannot check ${subject}, since the files of one are gone.`);
}

export default defineCommand({
  summary: "Make a copy of an installed package that uses another build of a library",
  group: "Build and install",
  arguments: "SPEC...",
  description:
    "Nothing is compiled, and the original stays as it is. The binaries are checked first.",
  options: {
    with: { type: "string", value: "SPEC", help: "The installed package to splice in" },
    transitive: { type: "boolean", help: "Take shared dependencies from it too (the default)" },
    intransitive: { type: "boolean", help: "Rewire it to the dependencies that SPEC has" },
    force: { type: "boolean", short: "f", help: "Splice even if the binaries show it is unsafe" },
    "dry-run": { type: "boolean", short: "n", help: "Check and say what would be made" },
    ...monitorOptions,
  },
  examples: [
    "tspack splice hdf5 --with zlib-ng@2.2",
    "tspack splice --intransitive --dry-run hdf5 --with mpich",
  ],
  changes: true,
  async run({ options, positionals }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["transitive", "intransitive"]);
    if (options.with === undefined) throw usageError("--with SPEC is missing.");
    const { root, spliced, nodes, checks } = await planSplice(
      context,
      positionals,
      options.with,
      !options.intransitive,
    );
    for (const check of checks) printCheck(context, check);
    if (!options.force && checks.some(({ prediction }) => prediction?.verdict === "unsafe")) {
      throw new TspackError("UNSAFE_SPLICE", "This splice is unsafe, so nothing was made.", {
        hint: `Build ${root.name} with the replacement instead, or pass --force.`,
      });
    }
    if (options.dryRun)
      return nodes.forEach((node) => terminal.status(`Would make ${labelOf(node)}`));
    await monitoredInstall(context, positionals, options, (observer) =>
      install(context, { roots: [spliced], forceSplices: true, observer }),
    );
    if (activeLocationOf(context))
      terminal.note(
        "The environment is unchanged. concretizer:splice:explicit puts a splice in it.",
      );
  },
});
