/* One module file for a whole environment. */
import { existsSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import type { Environment } from "../../environment/environment.ts";
import { MODULES_RECORD } from "../../environment/location.ts";
import { DEFAULT_VIEW, viewNamed, viewsOf } from "../../environment/views.ts";
import type { ModuleSystemName } from "../../modules/module-system.ts";
import { configuredModifications } from "../../shell/configured-modifications.ts";
import type { EnvironmentModification } from "../../shell/modification.ts";
import { isInside } from "../../store/prefix-files.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";
import { missingPackages } from "./packages-in-use.ts";

export interface EnvironmentModule {
  readonly system: ModuleSystemName;
  /** The default view unless given. False is none: the packages are used from their prefixes. */
  readonly view?: string | false;
}

/** The files that are kept in step with the environment, by path. */
type WrittenModules = Record<string, EnvironmentModule>;

const recordPath = ({ directory }: Environment): string => join(directory, MODULES_RECORD);

const writtenModules = (environment: Environment): WrittenModules =>
  existsSync(recordPath(environment))
    ? (JSON.parse(readText(recordPath(environment))) as WrittenModules)
    : {};

const isEnvironmentModule = (path: string): boolean =>
  existsSync(path) && /^(##|--) Written by `tspack env module`/m.test(readText(path));

/** The module is for all who load it, so no run hook sees this session. */
async function packageModifications(
  context: Context,
  environment: Environment,
  choice: EnvironmentModule["view"],
): Promise<readonly EnvironmentModification[]> {
  const views = viewsOf(environment.config, environment.directory);
  const view =
    choice === undefined ? views.get(DEFAULT_VIEW) : choice !== false && viewNamed(views, choice);
  const sources = { ...runEnvironmentSourcesOf(context), variables: undefined };
  if (view) return (await import("./views.ts")).computeModifications(context, view, sources);
  const { runModifications } = await import("../../store/run-environment.ts");
  return runModifications(environment.roots, sources);
}

async function moduleText(
  context: Context,
  environment: Environment,
  { system, view }: EnvironmentModule,
): Promise<string> {
  const { renderEnvironmentModule } = await import("../../modules/render-modules.ts");
  const { templateDirectories } = await import("../../modules/templates/directories.ts");
  return renderEnvironmentModule(system, {
    name: environment.name,
    roots: environment.roots,
    modifications: [
      ...configuredModifications(environment.config.get("env_vars")),
      ...(await packageModifications(context, environment, view)),
    ],
    templateDirectories: templateDirectories(environment.config),
    warn: context.reporter.warn,
  });
}

/** The text of the active environment's module. With `output`, it is written there and kept in step. */
export async function writeEnvironmentModule(
  context: Context,
  { output, ...module }: EnvironmentModule & { readonly output?: string },
): Promise<string> {
  const environment = requireEnvironment(context, "env module");
  const { directory, name } = environment;
  if (environment.roots.length === 0 || missingPackages(context, environment.lockfile).length > 0) {
    throw new TspackError("NOT_INSTALLED", `The environment ${name} is not installed.`, {
      hint: "Run `tspack install` in it first.",
    });
  }
  const text = await moduleText(context, environment, module);
  if (output === undefined) return text;
  const path = resolve(context.workingDirectory, output);
  if (existsSync(path) && !isEnvironmentModule(path)) {
    throw new TspackError("MODULE_PATH_TAKEN", `${path} is not a file that this command wrote.`, {
      hint: "Name another file, or remove this one.",
    });
  }
  await changeEnvironment(context, environment, () => {
    writeFileAtomic(path, text);
    // A relative path moves with the environment.
    const key = isInside(path, directory) ? relative(directory, path) : path;
    const modules = { ...writtenModules(environment), [key]: module };
    writeFileAtomic(recordPath(environment), JSON.stringify(modules));
  });
  return text;
}

/** Brings up to date the files that `env module` wrote, unless they have been removed or replaced. */
export async function rewriteEnvironmentModules(
  context: Context,
  environment: Environment,
): Promise<void> {
  for (const [key, module] of Object.entries(writtenModules(environment))) {
    const path = resolve(environment.directory, key);
    if (!isEnvironmentModule(path)) continue;
    const [present, text] = [readText(path), await moduleText(context, environment, module)];
    // The heading names the environment, and another may have written to this path since.
    const isOwn = present.split("\n", 3).join() === text.split("\n", 3).join();
    if (isOwn && present !== text) writeFileAtomic(path, text);
  }
}
