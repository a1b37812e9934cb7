import { storeOf } from "../../context/store.ts";
import { describeOutcome } from "../../operations/install/describe-outcome.ts";
import { install, type InstallRequest } from "../../operations/install/install.ts";
import { monitoredInstall } from "../../operations/monitor/monitored.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { packageName } from "../../spec/package-name.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { cleanlinessOptions, dirtyChoice, schedulingOptions } from "../options/build.ts";
import { cacheUseOptions, cacheUsesFrom } from "../options/cache-use.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import { jsonOption } from "../options/json.ts";
import { monitorOptions } from "../options/monitor.ts";
import { junitChoice, reportOptions } from "../options/report.ts";
import { yesOption } from "../options/yes.ts";
import { reportingAside } from "../output/terminal-reporter.ts";
import {
  defineCommand,
  type CommandContext,
  type OptionDefinitions,
  type OptionValues,
} from "../parser/command.ts";

const installOptions = {
  ...schedulingOptions,
  only: { type: "string", choices: ["package", "dependencies"], help: "Install just this part" },
  until: {
    type: "string",
    short: "u",
    value: "PHASE",
    help: "Stop after this phase and keep the stage",
  },
  "dry-run": { type: "boolean", help: "Only list what would be reused, downloaded and built" },
  overwrite: { type: "boolean", help: "Build again what is installed, keeping it if that fails" },
  "keep-stage": { type: "boolean", help: "Keep the build folder after a success" },
  "keep-prefix": { type: "boolean", help: "Keep the half-made prefix after a failure" },
  test: { type: "string", choices: ["root", "all"], help: "Run these packages' own checks" },
  fake: { type: "boolean", help: "Install empty stand-ins instead of building" },
  source: { type: "boolean", help: "Copy the sources into share/NAME/src" },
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
  ...jsonOption,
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
  locked: { type: "boolean", help: "Fail if spack.lock does not match spack.yaml and config" },
  "allow-changed-recipes": {
    type: "boolean",
    help: "Build under the solved hashes even where a recipe has changed since",
  },
  add: { type: "boolean", help: "Add the specs to the environment" },
  "no-add": { type: "boolean", help: "Do not add the specs to the environment (the default)" },
} as const satisfies OptionDefinitions;

function installRequest(options: OptionValues<typeof installOptions>): InstallRequest {
  const { executor, detach } = options;
  requireAtMostOne(options, ["add", "noAdd"]);
  if (detach && executor !== "slurm")
    throw usageError("--detach needs --executor slurm.", "Add that, or leave it out.");
  return {
    ...options,
    slurm: executor === "slurm" ? { detach } : undefined,
    tests: options.test,
    installSources: options.source,
    checksum: options.noChecksum ? false : undefined,
    includeBuildDependencies: options.includeBuildDeps,
    caches: cacheUsesFrom(options),
    unsigned: options.noCheckSignature,
    dirty: dirtyChoice(options),
    junit: junitChoice(options),
  };
}

/** A script is not asked: it named the option, and a failed overwrite loses nothing. */
async function confirmOverwrite(
  context: CommandContext,
  roots: readonly ConcreteSpec[],
): Promise<void> {
  const { terminal } = context;
  const replaced = roots.filter((root) => !root.external && storeOf(context).isInstalled(root));
  if (replaced.length === 0 || !terminal.messagesAreTerminal || !terminal.inputIsTerminal) return;
  if (await terminal.confirm(`Replace ${replaced.map(labelOf).join(", ")} with a new build?`))
    return;
  throw new TspackError("DECLINED", "Nothing was replaced.");
}

async function printPreview(
  context: CommandContext,
  request: InstallRequest,
  terminal: CommandContext["terminal"],
  asJson: boolean,
): Promise<void> {
  const { previewInstall } = await import("../../operations/install/preview-install.ts");
  const { previewLines } = await import("../output/install-preview.ts");
  const planned = await previewInstall(context, request);
  if (!asJson) return terminal.print(previewLines(planned, terminal.paint).join("\n"));
  const packages = planned.map(({ node, ...rest }) => ({
    ...packageName(node),
    prefix: storeOf(context).prefixOf(node),
    ...rest,
  }));
  terminal.printJson({ packages });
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
    "tspack install --dry-run hdf5",
    "tspack install -j 16 --test root fftw@3.3 +openmp",
    "tspack install --executor slurm --detach hdf5",
  ],
  changes: true,
  run({ options, positionals: specs }, outer) {
    const context = options.json ? reportingAside(outer) : outer;
    const request: InstallRequest = {
      ...installRequest(options),
      specs,
      confirm:
        options.overwrite && !options.yesToAll
          ? (roots) => confirmOverwrite(context, roots)
          : undefined,
    };
    if (options.dryRun) return printPreview(context, request, outer.terminal, options.json);
    return monitoredInstall(context, specs, options, async (observer) => {
      const outcome = await install(context, { ...request, observer });
      if (options.json) outer.terminal.printJson(describeOutcome(context, outcome));
    });
  },
});
