/* `install` in an environment. */
import type { Environment } from "../../environment/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpecArguments } from "../../spec/parse.ts";
import { expandToolchains } from "../../spec/toolchain.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import type { ConcretizerOptions } from "../parts/concretize.ts";
import { changeEnvironment, requireEnvironment } from "../parts/environment.ts";
import { installSpecs, type InstallOptions } from "../parts/install.ts";
import { storeOf } from "../parts/store.ts";
import { specFilesIn, specsFromArguments } from "../spec-arguments.ts";
import { matchingNodes } from "./matching.ts";
import { settledInstall } from "./settled-install.ts";
import { unlessSettled } from "./settled.ts";
import { updateViews } from "./views.ts";

export interface EnvironmentInstallOptions extends ConcretizerOptions {
  readonly add: boolean;
  readonly "no-add": boolean;
  readonly "only-concrete": boolean;
  readonly locked: boolean;
}

function requireLocked(environment: Environment): void {
  const mismatches = environment.lockMismatches();
  if (mismatches.length === 0) return;
  const message = ["The lockfile does not match the manifest:", ...mismatches].join("\n  ");
  throw new TspackError("LOCKFILE_OUTDATED", message, {
    source: { file: environment.lockfilePath },
    hint: "Run `tspack concretize`, or leave out --locked.",
  });
}

/** The manifest gains the specs only once they are known to have a solution. */
async function lockWith(
  context: Context,
  environment: Environment,
  words: readonly string[],
  settings: { options: ConcretizerOptions; tests: InstallOptions["tests"] },
): Promise<void> {
  const { printSolution, solveEnvironment } = await import("./solve.ts");
  const { addSpecs } = await import("./add-specs.ts");
  const known = specFilesIn(context, words);
  const written = known.length > 0 ? specsFromArguments(context, words) : parseSpecArguments(words);
  await changeEnvironment(context, environment, async () => {
    const added = written.map((spec) =>
      expandToolchains(spec, environment.config.get("toolchains")),
    );
    const solution = await solveEnvironment(context, environment, { ...settings, added, known });
    if (written.length > 0) addSpecs(context, environment, written);
    if (solution.isNew) environment.saveLockfile(solution.lockfile);
    printSolution(context, solution);
  });
}

async function namedNodes(
  context: Context,
  environment: Environment,
  words: readonly string[],
): Promise<ConcreteSpec[]> {
  const nodes: ConcreteSpec[] = [];
  for (const spec of specsFromArguments(context, words)) {
    const matches = await matchingNodes(context, [spec], environment.nodes);
    nodes.push(...matches);
    if (matches.length > 0) continue;
    throw new TspackError(
      "NOT_IN_ENVIRONMENT",
      `Cannot install '${spec}': no matching specs are in the environment ${environment.name}.`,
      {
        hint: `Add it first with \`tspack add ${spec}\`, or in one step with \`tspack install --add ${spec}\`.`,
      },
    );
  }
  return [...new Set(nodes)];
}

async function lockAndInstall(
  context: Context,
  words: readonly string[],
  options: EnvironmentInstallOptions,
  settings: InstallOptions,
  confirm: (roots: readonly ConcreteSpec[]) => Promise<void>,
): Promise<void> {
  const { terminal } = context;
  const environment = requireEnvironment(context, "install");
  requireAtMostOne(options, ["add", "no-add"]);
  for (const solving of ["add", "force"] as const) {
    requireAtMostOne(options, [solving, "locked"]);
    requireAtMostOne(options, [solving, "only-concrete"]);
  }
  if (options.locked) {
    requireLocked(environment);
  } else if (!options["only-concrete"]) {
    const added = options.add ? words : [];
    const isForced = options.force || environment.config.get("concretizer").force;
    if (added.length > 0 || isForced || environment.lockMismatches().length > 0)
      await lockWith(context, environment, added, { options, tests: settings.tests });
  }

  const roots =
    words.length === 0 || options.add
      ? environment.roots
      : await namedNodes(context, environment, words);
  if (roots.length === 0)
    terminal.status(`${environment.name} environment has no specs to install`);
  await confirm(roots);
  try {
    await installSpecs(context, roots, { ...settings, explicit: environment.explicitHashes });
  } catch (error) {
    // What did get installed is of use, but the failed build is the news.
    await updateViews(context).catch((other: unknown) => terminal.warn(messageOf(other)));
    throw error;
  }
  await updateViews(context);
}

export async function installInEnvironment(
  ...request: Parameters<typeof lockAndInstall>
): Promise<void> {
  const [context, words, options, settings] = request;
  const environment = requireEnvironment(context, "install");
  const asksForMore = [
    words.length,
    options.add,
    options.force || environment.config.get("concretizer").force,
    options["only-concrete"],
    settings.only,
    settings.overwrite,
    settings.includeBuildDependencies,
    settings.writeReport,
    settings.observer,
  ].some(Boolean);
  if (asksForMore) return lockAndInstall(...request);
  await storeOf(context).recover();
  await unlessSettled(context, environment, {
    name: "install",
    run: () => lockAndInstall(...request),
    settled: (hasJustRun) => settledInstall(context, environment, hasJustRun),
  });
}
