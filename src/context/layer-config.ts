import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseAssignment } from "../config/assignment.ts";
import { Config } from "../config/config.ts";
import { environmentsRoot } from "../config/locations.ts";
import { directoryScope, manifestScope, memoryScope, type Scope } from "../config/scope.ts";
import type { ConfigInputs } from "../config/config-inputs.ts";
import { addToNode } from "../config/yaml/merge.ts";
import {
  findManaged,
  holdsEnvironment,
  locationAt,
  type EnvironmentLocation,
} from "../environment/location.ts";
import { detectHost, type Host } from "../spec/host.ts";
import { TspackError } from "../system/errors.ts";
import { oncePerContext, type Context } from "./context.ts";

/** Where the environments are cannot depend on the -C that names one. */
function managedDirectory(context: Context, name: string): string | undefined {
  const settings = { ...context.settings, scopes: [] };
  return findEnvironment({ ...context, settings }, name)?.directory;
}

/** The folder or file that an argument of -C stands for. */
export function scopePathOf(context: Context, argument: string): string {
  const folder = resolve(context.workingDirectory, argument);
  return (!existsSync(folder) && managedDirectory(context, argument)) || folder;
}

function folderScope(context: Context, argument: string, position: number): Scope {
  const path = scopePathOf(context, argument);
  const name = `cmd_scope_${position}`;
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status) {
    throw new TspackError("UNKNOWN_SCOPE", `The config scope ${argument} does not exist.`, {
      hint: "-C takes a folder that holds files such as packages.yaml, or an environment.",
    });
  }
  if (!status.isDirectory()) return { kind: "file", name, path, writable: false };
  const manifest = join(path, "spack.yaml");
  return existsSync(manifest)
    ? manifestScope(name, manifest, false)
    : directoryScope(name, path, false);
}

/** `-C`, then `-c`, in whatever order they were typed. */
function commandLineScopes(context: Context): Scope[] {
  const { assignments } = context.settings;
  const scopes = context.settings.scopes.map((path, at) => folderScope(context, path, at));
  if (assignments.length === 0) return scopes;
  const root = assignments.map(parseAssignment).reduce((all, one) => addToNode(all, one));
  return [...scopes, memoryScope("command_line", root, "command line")];
}

/** The config with or without an environment, whose spack.yaml lies just below the command line. */
export function configWith(
  context: Context,
  environment?: { readonly name: string; readonly directory: string },
): Config {
  let host: Host | undefined;
  const inputs: ConfigInputs = {
    variables: context.variables,
    workingDirectory: context.workingDirectory,
    environmentDirectory: environment?.directory,
    host: () => (host ??= detectHost()),
    warn: context.reporter.warn,
    isStrict: context.settings.isStrict,
    includeFetches: context.includeFetches,
  };
  const manifest =
    environment &&
    manifestScope(`env:${environment.name}`, join(environment.directory, "spack.yaml"));
  return new Config(inputs, [...(manifest ? [manifest] : []), ...commandLineScopes(context)]);
}

/** No environment has a say in where environments are. */
export const managedRootOf = oncePerContext((context) => environmentsRoot(configWith(context)));

/** A managed environment's name, or else a folder. */
export function findEnvironment(
  context: Context,
  name: string,
  isFolder = false,
): EnvironmentLocation | undefined {
  const root = managedRootOf(context);
  const directory = resolve(context.workingDirectory, name);
  const managed = isFolder ? undefined : findManaged(root, name);
  return managed ?? (holdsEnvironment(directory) ? locationAt(root, directory) : undefined);
}
