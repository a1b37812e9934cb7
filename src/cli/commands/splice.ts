import { planInstall } from "../../install/install-plan.ts";
import { checkSplices, type CheckedSwap } from "../../install/splice-check.ts";
import { providersFrom } from "../../repo/provides.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { splice } from "../../spec/splice.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { printPrediction } from "../abi/report.ts";
import { activePlaceOf } from "../active-environment.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { monitoredInstall, monitorOptions } from "../monitor/options.ts";
import { installSpecs } from "../parts/install.ts";
import { reposOf } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { selectInstalled, type Selection } from "../select-installed.ts";
import { onlySpec } from "../spec-arguments.ts";
import { replaceableBy } from "../splice/stand-ins.ts";

async function oneInstalled(
  context: Context,
  words: readonly string[],
  selection?: Selection,
): Promise<ConcreteSpec> {
  const spec = onlySpec(context, words, "splice hdf5 --with zlib@1.3");
  return selectInstalled(context, spec, selection);
}

async function splicedGraph(
  context: Context,
  root: ConcreteSpec,
  replacement: ConcreteSpec,
  transitive: boolean,
): Promise<ConcreteSpec> {
  const originals = replaceableBy(root, replacement, providersFrom(await reposOf(context)));
  if (originals.length === 0) {
    const message = `${root.name} links to and runs nothing that ${replacement.name} can replace.`;
    throw new TspackError("INVALID_SPLICE", message, {
      hint: "It must be one of those dependencies, or provide every virtual that one is used for.",
    });
  }
  return originals.reduce(
    (graph, original) => splice(graph, { original, replacement, transitive }),
    root,
  );
}

/** The packages to rewire. It refuses a splice that would take a build. */
function nodesToRewire(context: Context, spliced: ConcreteSpec): ConcreteSpec[] {
  const nodes = planInstall([spliced], storeOf(context)).tasks.map(({ node }) => node);
  const missing = nodes.findLast(({ buildSpec, external }) => !buildSpec && !external);
  if (!missing) return nodes.filter(({ buildSpec }) => buildSpec);
  throw new TspackError("NOT_INSTALLED", `This splice needs ${labelOf(missing)}, which is gone.`, {
    hint: "A splice compiles nothing. Install that package first.",
  });
}

function printCheck({ terminal }: Context, { built, deployed, prediction }: CheckedSwap): void {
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
  async run({ options, positionals }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["transitive", "intransitive"]);
    if (options.with === undefined) throw usageError("--with SPEC is missing.");
    const root = await oneInstalled(context, positionals);
    // An environment holds one build of a library, so the other is sought in the whole store.
    const hashes = storeOf(context)
      .records()
      .map(({ hash }) => hash);
    const replacement = await oneInstalled(context, [options.with], { hashes });
    const spliced = await splicedGraph(context, root, replacement, !options.intransitive);
    if (spliced.hash === root.hash)
      throw new TspackError("INVALID_SPLICE", `${root.name} already uses ${labelOf(replacement)}.`);
    const nodes = nodesToRewire(context, spliced);
    const checks = await checkSplices(nodes, storeOf(context), context.variables);
    for (const check of checks) printCheck(context, check);
    if (!options.force && checks.some(({ prediction }) => prediction?.verdict === "unsafe")) {
      throw new TspackError("UNSAFE_SPLICE", "This splice is unsafe, so nothing was made.", {
        hint: `Build ${root.name} with the replacement instead, or pass --force.`,
      });
    }
    if (options["dry-run"])
      return nodes.forEach((node) => terminal.status(`Would make ${labelOf(node)}`));
    await monitoredInstall(context, positionals, options, (observer) =>
      installSpecs(context, [spliced], { forceSplices: true, observer }),
    );
    if (activePlaceOf(context))
      terminal.note(
        "The environment is unchanged. concretizer:splice:explicit puts a splice in it.",
      );
  },
});
