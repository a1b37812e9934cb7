import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { findPython } from "../../system/find-python.ts";
import type { Variables } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { hasErrorCode } from "../../system/errors.ts";
import { packageRoot } from "../../system/package-root.ts";
import type { BuildServices } from "../build-environment.ts";
import type { SandboxSettings } from "../build-settings.ts";
import { sbangPath } from "../long-shebangs.ts";
import type { Stage } from "../stage.ts";
import type { Confinement } from "./bubblewrap.ts";

export interface ConfinedBuild {
  readonly node: ConcreteSpec;
  readonly prefix: string;
  readonly stage: Pick<Stage, "directory" | "sourceDirectory" | "inPlace">;
  readonly jobserverPath?: string;
}

/** The resolver's file is often a link into /run. */
const SYSTEM_PATHS = "/bin /etc /etc/resolv.conf /lib /lib32 /lib64 /sbin /sys /usr".split(" ");

function pythonPaths(variables: Variables): string[] {
  try {
    const interpreter = findPython(variables);
    const home = dirname(dirname(realpathSync(interpreter)));
    return home === "/" ? [interpreter] : [interpreter, home];
  } catch (error) {
    if (hasErrorCode(error, "PROGRAM_NOT_FOUND")) return [];
    throw error;
  }
}

/** What tspack needs to run recipes, and what they are built against. */
function neededPaths({ node, jobserverPath }: ConfinedBuild, services: BuildServices): string[] {
  const { settings, store, repositories } = services;
  return [
    process.execPath,
    // Where a Node such as conda-forge's keeps its own libraries.
    join(process.execPath, "../../lib"),
    packageRoot,
    /^.*?\/node_modules(?=\/)/.exec(packageRoot)?.[0] ?? join(packageRoot, "node_modules"),
    ...pythonPaths(settings.variables),
    ...repositories.repositories.map(({ root, importRoot }) => importRoot ?? root),
    settings.recipeCacheDirectory,
    join(settings.licenseDirectory, node.name),
    ...[store.unpaddedRoot, ...store.upstreams].map(sbangPath),
    // An external at the root must not undo `allow_read`.
    ...node
      .traverse({ root: false })
      .map((dependency) => store.prefixOf(dependency))
      .filter((prefix) => prefix.length > 1),
    ...(jobserverPath ? [jobserverPath] : []),
  ];
}

/** The folders of the real /tmp that hold any of `paths`, which the private one would hide. */
function temporaryFoldersOf(paths: readonly string[]): string[] {
  const spellings = paths.filter(existsSync).flatMap((path) => [path, realpathSync(path)]);
  return [...new Set(spellings.flatMap((path) => /^\/tmp\/[^/]+/.exec(path)?.[0] ?? []))];
}

/** Everything can be read until `allow_read` names something. */
export function confinementOf(
  build: ConfinedBuild,
  { allowNetwork, allowRead, allowWrite }: SandboxSettings,
  services: BuildServices,
): Confinement {
  const { stage, prefix } = build;
  const { HOME = "", PATH = "" } = services.settings.variables;
  const writable = [
    stage.directory,
    ...(stage.inPlace ? [stage.sourceDirectory] : []),
    prefix,
    ...allowWrite,
  ];
  const needed = neededPaths(build, services);
  const inView = [...needed, ...writable, HOME, ...PATH.split(":")];
  return {
    readable:
      allowRead.length > 0
        ? [...SYSTEM_PATHS, ...needed, ...allowRead]
        : ["/", ...temporaryFoldersOf(inView)],
    writable,
    allowNetwork,
    temporaryDirectory: join(stage.directory, "spack-tmp"),
    workingDirectory: stage.directory,
  };
}
