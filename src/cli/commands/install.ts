import { holdsEnvironment } from "../../environment/place.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { activePlaceOf } from "../active-environment.ts";
import { cleanlinessOptions, dirtyChoice } from "../build-options.ts";
import { cacheUseOptions, cacheUsesFrom } from "../buildcache/cache-use.ts";
import { defineCommand, type OptionDefinitions, type OptionValues } from "../command.ts";
import type { Context } from "../context.ts";
import { monitoredInstall, monitorOptions } from "../monitor/options.ts";
import { concretizeArguments, concretizerOptions } from "../parts/concretize.ts";
import { installSpecs, type InstallOptions } from "../parts/install.ts";
import { storeOf } from "../parts/store.ts";
import { reportOptions, reportWriter } from "../report-options.ts";
import { yesOption } from "../yes-option.ts";

const installOptions = {
  jobs: { type: "integer", short: "j", value: "N", help: "Run N jobs at once, over all builds" },
  "concurrent-packages": {
    type: "integer",
    short: "p",
    value: "N",
    help: "Build at most N packages at once",
  },
  only: { type: "string", choices: ["package", "dependencies"], help: "Install just this part" },
  until: {
    type: "string",
    short: "u",
    value: "PHASE",
    help: "Stop after this phase and keep the stage",
  },
  overwrite: { type: "boolean", help: "Build again what is installed, keeping it if that fails" },
  "fail-fast": { type: "boolean", help: "Stop every build at the first failure" },
  "keep-stage": { type: "boolean", help: "Keep the build folder after a success" },
  "keep-prefix": { type: "boolean", help: "Keep the half-made prefix after a failure" },
  test: { type: "string", choices: ["root", "all"], help: "Run these packages' own checks" },
  fake: { type: "boolean", help: "Install empty stand-ins instead of building" },
  source: { type: "boolean", help: "Copy the sources into share/NAME/src" },
  verbose: { type: "boolean", short: "v", help: "Show what the builds print" },
  "show-log-on-error": { type: "boolean", help: "Show the whole log of a failed build" },
  "no-checksum": {
    type: "boolean",
    short: "n",
    help: "Accept sources with a wrong or no checksum",
  },
  "include-build-deps": {
    type: "boolean",
    help: "Also install build tools that no build needs now",
  },
  ...yesOption,
  executor: {
    type: "string",
    choices: ["local", "slurm"],
    help: "Build on this machine (the default), or in Slurm jobs",
  },
  detach: { type: "boolean", help: "Submit the Slurm jobs without waiting for them" },
  ...cleanlinessOptions,
  ...reportOptions,
  ...monitorOptions,
  ...concretizerOptions,
  ...cacheUseOptions,
  "dont-restage": { type: "boolean", help: "Build in the stage as it is, with your edits" },
  "force-splices": {
    type: "boolean",
    help: "Install spliced packages even if the ABI check fails",
  },
  "only-concrete": { type: "boolean", help: "Install only what the environment has locked" },
  locked: { type: "boolean", help: "Fail if spack.lock does not match spack.yaml" },
  add: { type: "boolean", help: "Add the specs to the environment" },
  "no-add": { type: "boolean", help: "Do not add the specs to the environment (the default)" },
} as const satisfies OptionDefinitions;

function readOptions(
  context: Context,
  options: OptionValues<typeof installOptions>,
): InstallOptions {
  if (options.jobs === 0) throw usageError("-j must be at least 1.");
  const { executor, detach } = options;
  if (detach && executor !== "slurm")
    throw usageError("--detach needs --executor slurm.", "Add that, or leave it out.");
  return {
    slurm: executor === "slurm" ? { detach } : undefined,
    jobs: options.jobs,
    concurrentPackages: options["concurrent-packages"],
    only: options.only as InstallOptions["only"],
    until: options.until,
    overwrite: options.overwrite,
    failFast: options["fail-fast"],
    keepStage: options["keep-stage"],
    dontRestage: options["dont-restage"],
    forceSplices: options["force-splices"],
    keepPrefix: options["keep-prefix"],
    tests: options.test as InstallOptions["tests"],
    fake: options.fake,
    installSources: options.source,
    verbose: options.verbose,
    showLogOnError: options["show-log-on-error"],
    checksum: options["no-checksum"] ? false : undefined,
    includeBuildDependencies: options["include-build-deps"],
    caches: cacheUsesFrom(options),
    unsigned: options["no-check-signature"],
    dirty: dirtyChoice(options),
    writeReport: reportWriter(context, options),
  };
}

/** A script is not asked: it named the option, and a failed overwrite loses nothing. */
async function confirmOverwrite(context: Context, roots: readonly ConcreteSpec[]): Promise<void> {
  const { terminal } = context;
  const replaced = roots.filter((root) => !root.external && storeOf(context).isInstalled(root));
  if (replaced.length === 0 || !terminal.messagesAreTerminal || !terminal.inputIsTerminal) return;
  const names = replaced.map(({ name, version, hash }) => `${name}@${version}/${hash.slice(0, 7)}`);
  if (await terminal.confirm(`Replace ${names.join(", ")} with a new build?`)) return;
  throw new TspackError("DECLINED", "Nothing was replaced.");
}

function nothingToInstall({ workingDirectory }: Context): TspackError {
  const hint = holdsEnvironment(workingDirectory)
    ? "For the spack.yaml in this folder, run `tspack -e . install`."
    : "Name a package, or activate an environment.";
  return usageError("SPEC is missing.", hint);
}

async function install(
  context: Context,
  words: readonly string[],
  options: OptionValues<typeof installOptions>,
  settings: InstallOptions,
): Promise<void> {
  const confirm = async (roots: readonly ConcreteSpec[]): Promise<void> => {
    if (options.overwrite && !options["yes-to-all"]) await confirmOverwrite(context, roots);
  };
  if (activePlaceOf(context)) {
    const { installInEnvironment } = await import("../environment/install.ts");
    return installInEnvironment(context, words, options, settings, confirm);
  }
  if (words.length === 0) throw nothingToInstall(context);
  for (const name of ["add", "only-concrete", "locked"] as const) {
    if (options[name])
      throw usageError(`--${name} needs an active environment.`, "Activate one, or leave it out.");
  }
  const roots = await concretizeArguments(context, words, options, {
    tests: settings.tests,
  });
  await confirm(roots);
  await installSpecs(context, roots, settings);
}

export default defineCommand({
  summary: "Build and install packages with their dependencies",
  group: "Build and install",
  arguments: "[SPEC...]",
  description:
    "In an environment, it installs the environment, or those of its packages that match.",
  options: installOptions,
  examples: [
    "tspack install glog",
    "tspack install -j 16 --test root fftw@3.3 +openmp",
    "tspack install --executor slurm --detach hdf5",
  ],
  run({ options, positionals }, context) {
    const settings = readOptions(context, options);
    return monitoredInstall(context, positionals, options, (observer) =>
      install(context, positionals, options, { ...settings, observer }),
    );
  },
});
