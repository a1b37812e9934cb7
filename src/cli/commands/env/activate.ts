import { activate } from "../../../operations/environment/activate.ts";
import type { Variables } from "../../../shell/modification.ts";
import { addToPrompt, removeFromPrompt } from "../../../shell/prompt-code.ts";
import type { Shell } from "../../../shell/quote.ts";
import { shellCode } from "../../../shell/shell-code.ts";
import { usageError } from "../../../system/errors.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { shellOptions, shellOutputOf } from "../../output/shell-output.ts";
import {
  defineCommand,
  type CommandContext,
  type OptionDefinitions,
} from "../../parser/command.ts";

const activateOptions = {
  ...shellOptions,
  prompt: { type: "boolean", short: "p", help: "Show the environment's name in the prompt" },
  "with-view": {
    type: "string",
    short: "v",
    value: "NAME",
    help: "Use this view, not the default",
  },
  "without-view": { type: "boolean", short: "V", help: "Leave the search paths as they are" },
  temp: { type: "boolean", help: "Make an environment in a temporary folder" },
  create: { type: "boolean", help: "Make the environment if there is none" },
  envfile: {
    type: "string",
    value: "FILE",
    help: "With --create, start from this manifest or lockfile",
  },
  "keep-relative": {
    type: "boolean",
    help: "With --envfile, leave its relative paths as they are",
  },
  dir: { type: "boolean", short: "d", help: "ENV is a folder, not a name" },
} as const satisfies OptionDefinitions;

export function refuseGlobalChoice({ options }: CommandContext, command: string): void {
  if (options.env !== undefined || options.envDir !== undefined || options.noEnv)
    throw usageError(
      `\`tspack env ${command}\` with -e, -D or -E is ambiguous.`,
      "Leave that option out.",
    );
}

/** The code that takes a shell from one environment, or none, to another. */
export function activationCode(shell: Shell, before: Variables, after: Variables): string {
  const [old, next] = [before.TSPACK_ENV_PROMPT, after.TSPACK_ENV_PROMPT];
  return (
    shellCode(shell, before, after) +
    (old ? removeFromPrompt(shell, old) : "") +
    (next ? addToPrompt(shell, next) : "")
  );
}

export default defineCommand({
  summary: "Work in an environment, with its view on the search paths",
  arguments: "[ENV]",
  description:
    'ENV is a name or a folder. Without it, the environment "default" is used, and made if need be.',
  options: activateOptions,
  examples: ["tspack env activate -p myproject", 'eval "$(tspack env activate --sh .)"'],
  async run({ options, positionals }, context) {
    refuseGlobalChoice(context, "activate");
    requireAtMostOne(options, ["withView", "withoutView"]);
    const { shell, send } = shellOutputOf(
      context,
      options,
      "env activate",
      'eval "$(tspack env activate --sh ENV)"',
    );
    const name = positionals.at(0);
    if (options.temp && (name !== undefined || options.dir || options.withView !== undefined))
      throw usageError("--temp goes with no name, --dir or --with-view.", "Leave one out.");
    const variables = await activate(context, {
      name,
      isFolder: options.dir,
      view: options.withoutView ? false : options.withView,
      prompt: options.prompt,
      create: options.temp ? "temporary" : options.create ? "if-absent" : undefined,
      origin: options.envfile,
      keepRelative: options.keepRelative,
    });
    send(activationCode(shell, context.variables, variables));
  },
});
