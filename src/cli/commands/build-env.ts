import { resolve } from "node:path";
import { environmentScript, type Purpose } from "../../build/build-environment.ts";
import { onlySpec, specFilesIn } from "../../operations/concretize/parse-request.ts";
import { lockedOrSolved } from "../../operations/environment/solve-inside.ts";
import {
  packageVariables,
  requireBuildDirectory,
  requireInstalled,
} from "../../operations/install/package-variables.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { usageError } from "../../system/errors.ts";
import { cleanlinessOptions, dirtyChoice } from "../options/build.ts";
import { concretizerOptions } from "../options/concretizer.ts";
import { jsonOption } from "../options/json.ts";
import {
  defineCommand,
  type CommandContext,
  type Invocation,
  type OptionDefinitions,
} from "../parser/command.ts";
import { runInForeground } from "../run-in-foreground.ts";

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

/** Prints a package's environment, writes it to a file, or runs a command in it. */
export async function usePackageEnvironment(
  purpose: Purpose,
  { options, positionals, command: afterDashes }: Invocation<typeof packageEnvironmentOptions>,
  context: CommandContext,
  inBuildDirectory = false,
): Promise<number> {
  const [words, command] = splitWords(positionals, afterDashes);
  if (options.json && command.length > 0)
    throw usageError("--json and a command do not go together.", "Leave one out.");
  if (inBuildDirectory && command.length === 0)
    throw usageError("--cd needs a command.", "For a shell, add: -- bash");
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
  if (inBuildDirectory) {
    const folder = await requireBuildDirectory(context, node);
    return runInForeground(command, { ...variables, PWD: folder }, { cwd: folder });
  }
  if (command.length > 0) return runInForeground(command, variables);
  if (options.json) context.terminal.printJson(variables);
  if (options.json || options.dump !== undefined) return 0;
  for (const [name, value] of Object.entries(variables)) context.terminal.print(`${name}=${value}`);
  return 0;
}

export default defineCommand({
  summary: "Show the environment that a package is built in, or run a command in it",
  group: "Build and install",
  arguments: "SPEC...",
  takesCommand: true,
  options: {
    ...packageEnvironmentOptions,
    cd: { type: "boolean", help: "Start the command in the build folder" },
  },
  examples: ["tspack build-env glog", "tspack build-env --cd glog +gflags -- bash"],
  run: (invocation, context) =>
    usePackageEnvironment("build", invocation, context, invocation.options.cd),
});
