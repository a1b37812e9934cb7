import { mkdtempSync } from "node:fs";
import { basename, join } from "node:path";
import {
  contextIn,
  environmentNamed,
  findEnvironment,
  managedRootOf,
} from "../../../context/active-environment.ts";
import { configOf } from "../../../context/config.ts";
import { fetchIncludes } from "../../../context/fetch-includes.ts";
import { activated, deactivated } from "../../../environment/activation.ts";
import { findManaged, type EnvironmentPlace } from "../../../environment/place.ts";
import { DEFAULT_VIEW, viewNamed, viewsOf } from "../../../environment/views.ts";
import { configuredModifications } from "../../../shell/configured-modifications.ts";
import type { EnvironmentModification } from "../../../shell/modification.ts";
import { addToPrompt, promptLabel, removeFromPrompt } from "../../../shell/prompt-code.ts";
import type { Shell } from "../../../shell/quote.ts";
import { shellCode } from "../../../shell/shell-code.ts";
import { usageError } from "../../../system/errors.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import type { ViewDescription } from "../../../view/description.ts";
import { readViewRecord, viewSettingsText } from "../../../view/record.ts";
import { shellOptions, shellOutputOf } from "../../output/shell-output.ts";
import {
  defineCommand,
  type CommandContext,
  type OptionDefinitions,
  type OptionValues,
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

type Options = OptionValues<typeof activateOptions>;

export function refuseGlobalChoice({ options }: CommandContext, command: string): void {
  if (options.env !== undefined || options.envDir !== undefined || options.noEnv)
    throw usageError(
      `\`tspack env ${command}\` with -e, -D or -E is ambiguous.`,
      "Leave that option out.",
    );
}

async function placeToActivate(
  context: CommandContext,
  name: string | undefined,
  options: Options,
): Promise<EnvironmentPlace> {
  const { terminal } = context;
  const settings = {
    origin: options.envfile,
    keepRelative: options.keepRelative,
    isFolder: options.dir,
  };
  if (options.temp) {
    if (name !== undefined || options.dir || options.withView !== undefined)
      throw usageError("--temp goes with no name, --dir or --with-view.", "Leave one out.");
    const folder = mkdtempSync(join(configOf(context).expandPath("$tempdir"), "spack-"));
    const { createAt } = await import("../../../operations/environment/create.ts");
    const place = await createAt(context, folder, {
      ...settings,
      view: options.withoutView ? false : undefined,
    });
    terminal.note(`Created and activated temporary environment in ${folder}`);
    return place;
  }
  if (name !== undefined && !options.create) return environmentNamed(context, name, options.dir);
  const present =
    name === undefined
      ? findManaged(managedRootOf(context), "default")
      : findEnvironment(context, name, options.dir);
  if (present) return present;
  const { createAt } = await import("../../../operations/environment/create.ts");
  const place = await createAt(context, name ?? "default", settings);
  terminal.note(
    `Created and activated ${name === undefined ? "default " : ""}environment in ${place.directory}`,
  );
  return place;
}

/** A view knows what activating it does, so neither the lockfile nor the store is read. */
async function modificationsFor(
  context: CommandContext,
  view: ViewDescription,
): Promise<readonly EnvironmentModification[]> {
  const record = readViewRecord(view.root);
  if (record?.modifications && record.settings === viewSettingsText(view, configOf(context)))
    return record.modifications;
  return (await import("../../../operations/environment/views.ts")).computeModifications(
    context,
    view,
  );
}

export const promptRemoval = ({ variables }: CommandContext, shell: Shell): string =>
  variables.TSPACK_ENV_PROMPT ? removeFromPrompt(shell, variables.TSPACK_ENV_PROMPT) : "";

export default defineCommand({
  summary: "Work in an environment, with its view on the search paths",
  arguments: "[ENV]",
  description:
    'ENV is a name or a folder. Without it, the environment "default" is used, and made if need be.',
  options: activateOptions,
  examples: ["tspack env activate -p myproject", 'eval "$(tspack env activate --sh .)"'],
  async run({ options, positionals }, context) {
    const { warn } = context.terminal;
    refuseGlobalChoice(context, "activate");
    requireAtMostOne(options, ["withView", "withoutView"]);
    const { shell, send } = shellOutputOf(
      context,
      options,
      "env activate",
      'eval "$(tspack env activate --sh ENV)"',
    );
    const variables = deactivated(context.variables, warn);
    const outside = { ...context, variables };
    const place = await placeToActivate(outside, positionals.at(0), options);
    const inside = contextIn(outside, place);
    await fetchIncludes(inside);
    const config = configOf(inside);
    const views = viewsOf(config, place.directory);
    const name = options.withView;
    const view =
      name !== undefined
        ? viewNamed(views, name)
        : options.withoutView
          ? undefined
          : views.get(DEFAULT_VIEW);
    const modifications = [
      ...configuredModifications(config.get("env_vars")),
      ...(view ? await modificationsFor(inside, view) : []),
    ];
    const label = options.prompt ? promptLabel(basename(place.directory)) : undefined;
    const marks = {
      SPACK_ENV: place.directory,
      SPACK_ENV_VIEW: view?.name,
      TSPACK_ENV_PROMPT: label,
    };
    const code = shellCode(
      shell,
      context.variables,
      activated(variables, marks, modifications, warn),
    );
    send(code + promptRemoval(context, shell) + (label ? addToPrompt(shell, label) : ""));
  },
});
