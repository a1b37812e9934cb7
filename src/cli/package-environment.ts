/* What `build-env` and `test-env` share. */
import { resolve } from "node:path";
import { environmentScript, openPackageSession, type Purpose } from "../build/build-environment.ts";
import { stageOf } from "../build/stage.ts";
import { environmentSteps } from "../recipe/environment-traversal.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { TspackError, usageError } from "../system/errors.ts";
import { cleanlinessOptions, dirtyChoice } from "./build-options.ts";
import type { Invocation, OptionDefinitions } from "./command.ts";
import type { Context } from "./context.ts";
import { lockedOrSolved } from "./environment/solve-inside.ts";
import { jsonOption } from "./json-option.ts";
import { concretizerOptions } from "./parts/concretize.ts";
import { storeOf } from "./parts/store.ts";
import { configuredJobs, workshopOf } from "./parts/workshop.ts";
import { runInForeground } from "./run-in-foreground.ts";
import { onlySpec, specFilesIn } from "./spec-arguments.ts";

export const packageEnvironmentOptions = {
  dump: { type: "string", value: "FILE", help: "Write the variables as a script to source" },
  pickle: { type: "string", value: "FILE", help: "Write them for Python", unsupported: "refuse" },
  ...jsonOption,
  ...cleanlinessOptions,
  ...concretizerOptions,
} as const satisfies OptionDefinitions;

/** Without `--`, the command starts at the first word that cannot continue the spec. */
function splitWords(
  positionals: readonly string[],
  command: readonly string[],
): [spec: readonly string[], command: readonly string[]] {
  const start = positionals.findIndex(
    (word, index) => index > 0 && !/^([@+~%^-]|[\w-]+:?=)/.test(word),
  );
  if (command.length > 0 || start < 0) return [positionals, command];
  return [positionals.slice(0, start), positionals.slice(start)];
}

function requireInstalled(context: Context, node: ConcreteSpec, purpose: Purpose): void {
  const missing = environmentSteps([node], purpose)
    .map((step) => step.node)
    .filter((used) => (purpose === "test" || used !== node) && !used.external)
    .filter((used) => !storeOf(context).isInstalled(used));
  if (missing.length === 0) return;
  const names = missing.map(({ name, version }) => `${name}@${version}`).join(", ");
  const message = `The ${purpose} environment of ${node.name} needs what is not installed: ${names}.`;
  const only = purpose === "build" ? " --only dependencies" : "";
  throw new TspackError("DEPENDENCIES_MISSING", message, {
    hint: `Run \`tspack install${only}\` with the same spec first.`,
  });
}

export async function packageVariables(
  context: Context,
  node: ConcreteSpec,
  purpose: Purpose,
  dirty: boolean | undefined,
): Promise<Variables> {
  const workshop = await workshopOf(context, { dirty });
  const stage = stageOf(node, workshop.settings);
  const { session, environment } = await openPackageSession(node, purpose, workshop, {
    stageDirectory: purpose === "build" ? stage.directory : context.workingDirectory,
    sourceDirectory: stage.sourceDirectory,
    jobs: configuredJobs(context),
    runTests: false,
    log: (output) => context.terminal.writeMessage(output),
  });
  return environment().finally(() => session.close());
}

/** Prints a package's environment, writes it to a file, or runs a command in it. */
export async function usePackageEnvironment(
  purpose: Purpose,
  { options, positionals, command: afterDashes }: Invocation<typeof packageEnvironmentOptions>,
  context: Context,
): Promise<number> {
  const [words, command] = splitWords(positionals, afterDashes);
  if (options.json && command.length > 0)
    throw usageError("--json and a command do not go together.", "Leave one out.");
  const dirty = dirtyChoice(options);
  const spec = onlySpec(context, words, `${purpose}-env zlib`);
  const node = await lockedOrSolved(context, spec, { options, known: specFilesIn(context, words) });
  requireInstalled(context, node, purpose);
  const variables = await packageVariables(context, node, purpose, dirty);
  if (options.dump !== undefined) {
    const path = resolve(context.workingDirectory, options.dump);
    // It holds all of the user's variables, which may be secret.
    writeFileAtomic(path, environmentScript(variables), { durable: false, mode: 0o600 });
  }
  if (command.length > 0) return runInForeground(command, variables);
  if (options.json) context.terminal.printJson(variables);
  if (options.json || options.dump !== undefined) return 0;
  for (const [name, value] of Object.entries(variables)) context.terminal.print(`${name}=${value}`);
  return 0;
}
