import { existsSync, lstatSync, readdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { contextIn, environmentNamed } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { openEnvironment } from "../../context/environment.ts";
import { fetchIncludes } from "../../context/fetch-includes.ts";
import { managedRootOf } from "../../context/layer-config.ts";
import { createEnvironment } from "../../environment/create.ts";
import {
  findManaged,
  LOCKFILE_NAME,
  managedLocation,
  MANIFEST_NAME,
  type EnvironmentLocation,
} from "../../environment/location.ts";
import { isInside } from "../../store/prefix-files.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { updateViews } from "./views.ts";

export interface CreateSettings {
  readonly isFolder?: boolean;
  readonly origin?: string;
  readonly view?: string | false;
  readonly keepRelative?: boolean;
  /** Environments whose lockfiles it includes. */
  readonly included?: readonly string[];
}

function originOf(context: Context, origin: string): string {
  const path = resolve(context.workingDirectory, origin);
  const exists = existsSync(path) && !findManaged(managedRootOf(context), origin);
  if (exists && !existsSync(`${path}/`)) return path;
  if (!exists && /\.\w+$/.test(origin))
    throw new TspackError("NO_FILE", `There is no file ${path}.`, {
      hint: "Give a spack.yaml, a spack.lock or an environment to copy.",
    });
  return environmentNamed(context, origin).directory;
}

function lockfileOf(context: Context, name: string): string {
  const file = join(environmentNamed(context, name).directory, LOCKFILE_NAME);
  if (existsSync(file)) return file;
  throw new TspackError(
    "NOT_CONCRETE",
    `The environment ${name} is not concrete, so it cannot be included.`,
    {
      hint: `Run \`tspack -e ${name} concretize\` first.`,
    },
  );
}

function requireVacant({ name, directory }: EnvironmentLocation, origin: string | undefined): void {
  const file = [MANIFEST_NAME, LOCKFILE_NAME]
    .map((one) => join(directory, one))
    .find((path) => path !== origin && lstatSync(path, { throwIfNoEntry: false }));
  if (file || origin === join(directory, MANIFEST_NAME)) {
    throw new TspackError(
      "ENVIRONMENT_EXISTS",
      `The environment ${name} already exists: there is ${file ?? origin}.`,
      {
        hint: "Use it as it is, or choose another name.",
      },
    );
  }
  if (origin !== undefined && isInside(directory, origin))
    throw new TspackError("ENVIRONMENT_EXISTS", `Cannot copy ${origin} into itself.`, {
      hint: "Start from its spack.yaml instead.",
    });
}

/** Leaves nothing behind if the result cannot be opened. */
export async function createAt(
  context: Context,
  name: string,
  settings: CreateSettings,
): Promise<EnvironmentLocation> {
  const isFolder = settings.isFolder || name.includes("/") || name === "." || name === "..";
  const folder = resolve(context.workingDirectory, name);
  const location = isFolder
    ? { name: folder, directory: folder }
    : managedLocation(managedRootOf(context), name);
  const { directory } = location;
  const origin = settings.origin === undefined ? undefined : originOf(context, settings.origin);
  requireVacant(location, origin);
  const creation = {
    origin,
    view: settings.view,
    unify: configOf(contextIn(context, undefined)).get("concretizer").unify ?? true,
    includedLockfiles: (settings.included ?? []).map((one) => lockfileOf(context, one)),
    keepRelative: settings.keepRelative ?? false,
    warn: context.reporter.warn,
  };
  const before = existsSync(directory) ? readdirSync(directory) : undefined;
  let isConcrete: boolean;
  try {
    createEnvironment(directory, creation);
    await fetchIncludes(contextIn(context, location));
    const environment = openEnvironment(context, location);
    environment.check();
    isConcrete = environment.roots.length > 0;
  } catch (error) {
    const made = before ? readdirSync(directory).filter((one) => !before.includes(one)) : [""];
    for (const one of made) rmSync(join(directory, one), { recursive: true, force: true });
    throw citingOrigin(error, directory, origin);
  }
  if (isConcrete)
    await updateViews(contextIn(context, location)).catch((error: unknown) =>
      context.reporter.warn(messageOf(error)),
    );
  return location;
}

/** The copy is gone by the time that the message is read. */
function citingOrigin(error: unknown, directory: string, origin: string | undefined): unknown {
  if (
    !(error instanceof TspackError) ||
    error.source?.file !== join(directory, MANIFEST_NAME) ||
    !origin
  )
    return error;
  const file = existsSync(`${origin}/`) ? join(origin, MANIFEST_NAME) : origin;
  const message = error.message.replaceAll(directory, dirname(file));
  return new TspackError(error.code, message, {
    hint: error.hint,
    source: { ...error.source, file },
  });
}
