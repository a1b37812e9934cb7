import { mkdtempSync } from "node:fs";
import { basename, join } from "node:path";
import { contextIn, environmentNamed } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { fetchIncludes } from "../../context/fetch-includes.ts";
import { hookInputsOf } from "../../context/hook-inputs.ts";
import { findEnvironment, managedRootOf } from "../../context/layer-config.ts";
import { activated, deactivated } from "../../environment/activation.ts";
import { findManaged, type EnvironmentLocation } from "../../environment/location.ts";
import { DEFAULT_VIEW, viewNamed, viewsOf } from "../../environment/views.ts";
import { configuredModifications } from "../../shell/configured-modifications.ts";
import type { EnvironmentModification, Variables } from "../../shell/modification.ts";
import { promptLabel } from "../../shell/prompt-code.ts";
import { TspackError } from "../../system/errors.ts";
import type { ViewDescription } from "../../view/description.ts";
import { readViewRecord, viewSettingsText } from "../../view/record.ts";

export interface ActivateOptions {
  /** A name or a folder. Without it, "default" is used, and made if need be. */
  readonly name?: string;
  readonly isFolder?: boolean;
  /** The default view unless given. False is none. */
  readonly view?: string | false;
  /** Put the text for the shell's prompt in TSPACK_ENV_PROMPT. */
  readonly prompt?: boolean;
  /** Make it if there is none, or else make a new one in a temporary folder. */
  readonly create?: "if-absent" | "temporary";
  /** The manifest or lockfile that a new one starts from. */
  readonly origin?: string;
  readonly keepRelative?: boolean;
}

async function findOrCreate(
  context: Context,
  { name, isFolder, view, create, origin, keepRelative }: ActivateOptions,
): Promise<EnvironmentLocation> {
  if (name !== undefined && !create) return environmentNamed(context, name, isFolder);
  const isTemporary = create === "temporary";
  const present =
    !isTemporary &&
    (name === undefined
      ? findManaged(managedRootOf(context), "default")
      : findEnvironment(context, name, isFolder));
  if (present) return present;

  const { createAt } = await import("./create.ts");
  const where = isTemporary
    ? mkdtempSync(join(configOf(context).expandPath("$tempdir"), "spack-"))
    : (name ?? "default");
  const location = await createAt(context, where, {
    origin,
    keepRelative,
    isFolder,
    view: isTemporary && view === false ? false : undefined,
  });
  const kind = isTemporary ? "temporary " : name === undefined ? "default " : "";
  context.reporter.note(`Created and activated ${kind}environment in ${location.directory}`);
  return location;
}

/** While a view's record holds, neither the lockfile nor the store is read. */
async function modificationsFor(
  context: Context,
  view: ViewDescription,
): Promise<readonly EnvironmentModification[]> {
  const record = readViewRecord(view.root);
  if (record?.settings !== viewSettingsText(view, configOf(context)))
    return (await import("./views.ts")).computeModifications(context, view);
  const { modifications, inputs } = record;
  if (modifications && inputs && hookInputsOf(context).areUnchanged(inputs)) return modifications;
  return (await import("./view-hooks.ts")).renewedModifications(context, view, record);
}

/** The context's variables in an environment, after leaving any that is active. */
export async function activate(context: Context, options: ActivateOptions): Promise<Variables> {
  const { warn } = context.reporter;
  const variables = deactivated(context.variables, warn);
  const outside = { ...context, variables };
  const location = await findOrCreate(outside, options);
  const inside = contextIn(outside, location);
  await fetchIncludes(inside);
  const config = configOf(inside);
  const views = viewsOf(config, location.directory);
  const view =
    options.view === undefined
      ? views.get(DEFAULT_VIEW)
      : options.view === false
        ? undefined
        : viewNamed(views, options.view);
  const modifications = [
    ...configuredModifications(config.get("env_vars")),
    ...(view ? await modificationsFor(inside, view) : []),
  ];
  const marks = {
    SPACK_ENV: location.directory,
    SPACK_ENV_VIEW: view?.name,
    TSPACK_ENV_PROMPT: options.prompt ? promptLabel(basename(location.directory)) : undefined,
  };
  return activated(variables, marks, modifications, warn);
}

/** The context's variables outside the active environment. */
export function deactivate({ variables, reporter }: Context): Variables {
  if (!variables.SPACK_ENV)
    throw new TspackError("NO_ENVIRONMENT", "No environment is currently active.");
  return deactivated(variables, reporter.warn);
}
