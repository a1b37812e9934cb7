import { mkdtempSync } from "node:fs";
import { basename, join } from "node:path";
import { activated, deactivated } from "../../environment/activation.ts";
import { findManaged, type EnvironmentPlace } from "../../environment/place.ts";
import { DEFAULT_VIEW, viewNamed, viewsOf } from "../../environment/views.ts";
import { configuredModifications } from "../../shell/configured-modifications.ts";
import type { EnvironmentModification } from "../../shell/modification.ts";
import { addToPrompt, promptLabel, removeFromPrompt } from "../../shell/prompt-code.ts";
import type { Shell } from "../../shell/quote.ts";
import { shellCode } from "../../shell/shell-code.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { ViewDescription } from "../../view/description.ts";
import { readViewRecord, viewSettingsText } from "../../view/record.ts";
import {
  contextIn,
  environmentNamed,
  findEnvironment,
  managedRootOf,
} from "../active-environment.ts";
import { defineCommand, type OptionDefinitions, type OptionValues } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { configOf } from "../parts/config.ts";
import { shellOptions, shellOutputOf } from "../shell-output.ts";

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

function refuseGlobalChoice({ options }: Context, command: string): void {
  if (options.env !== undefined || options["env-dir"] !== undefined || options["no-env"])
    throw usageError(
      `\`tspack env ${command}\` with -e, -D or -E is ambiguous.`,
      "Leave that option out.",
    );
}

async function placeToActivate(
  context: Context,
  name: string | undefined,
  options: Options,
): Promise<EnvironmentPlace> {
  const { terminal } = context;
  const settings = {
    origin: options.envfile,
    keepRelative: options["keep-relative"],
    isFolder: options.dir,
  };
  if (options.temp) {
    if (name !== undefined || options.dir || options["with-view"] !== undefined)
      throw usageError("--temp goes with no name, --dir or --with-view.", "Leave one out.");
    const folder = mkdtempSync(join(configOf(context).expandPath("$tempdir"), "spack-"));
    const { createAt } = await import("./create.ts");
    const place = await createAt(context, folder, {
      ...settings,
      view: options["without-view"] ? false : undefined,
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
  const { createAt } = await import("./create.ts");
  const place = await createAt(context, name ?? "default", settings);
  terminal.note(
    `Created and activated ${name === undefined ? "default " : ""}environment in ${place.directory}`,
  );
  return place;
}

/** A view knows what activating it does, so neither the lockfile nor the store is read. */
async function modificationsFor(
  context: Context,
  view: ViewDescription,
): Promise<readonly EnvironmentModification[]> {
  const record = readViewRecord(view.root);
  if (record?.modifications && record.settings === viewSettingsText(view, configOf(context)))
    return record.modifications;
  return (await import("./views.ts")).computeModifications(context, view);
}

const promptRemoval = ({ variables }: Context, shell: Shell): string =>
  variables.TSPACK_ENV_PROMPT ? removeFromPrompt(shell, variables.TSPACK_ENV_PROMPT) : "";

export const activate = defineCommand({
  summary: "Work in an environment, with its view on the search paths",
  arguments: "[ENV]",
  description:
    'ENV is a name or a folder. Without it, the environment "default" is used, and made if need be.',
  options: activateOptions,
  examples: ["tspack env activate -p myproject", 'eval "$(tspack env activate --sh .)"'],
  async run({ options, positionals }, context) {
    const { warn } = context.terminal;
    refuseGlobalChoice(context, "activate");
    requireAtMostOne(options, ["with-view", "without-view"]);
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
    const config = configOf(inside);
    const views = viewsOf(config, place.directory);
    const name = options["with-view"];
    const view =
      name !== undefined
        ? viewNamed(views, name)
        : options["without-view"]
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

export const deactivate = defineCommand({
  summary: "Leave the active environment",
  description: "Variables get their earlier values back. What you changed meanwhile stays.",
  options: shellOptions,
  run({ options }, context) {
    const { variables, terminal } = context;
    refuseGlobalChoice(context, "deactivate");
    const { shell, send } = shellOutputOf(
      context,
      options,
      "env deactivate",
      'eval "$(tspack env deactivate --sh)"',
    );
    if (!variables.SPACK_ENV)
      throw new TspackError("NO_ENVIRONMENT", "No environment is currently active.");
    send(
      shellCode(shell, variables, deactivated(variables, terminal.warn)) +
        promptRemoval(context, shell),
    );
  },
});
