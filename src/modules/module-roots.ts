/*
 * The setup files start no Node process, so they cannot read modules.yaml. What they need of it is
 * left in a plain file, which share/spack/module-path.sh reads.
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../config/config.ts";
import { microarchitecture, microarchitectureNames } from "../spec/targets.ts";
import { hasErrorCode } from "../system/errors.ts";
import { INDEX_FILE } from "./module-index.ts";
import { moduleRoot, upstreamModuleRoots } from "./settings.ts";
import { ARCHITECTURE_FOLDER, kindOf, writeIfChanged } from "./tree-files.ts";

const FILE_NAME = "tspack-module-roots";

/** A cluster's machines share the file, so each must work out which targets it can run. */
function targetLines(): string[] {
  return microarchitectureNames()
    .flatMap((name) => microarchitecture(name) ?? [])
    .sort((a, b) => b.ancestors.length - a.ancestors.length)
    .map(({ name, family, vendor, isGeneric, features }) => {
      // Linux lists SSE3 under another name, and gives only the vendors of x86 in words.
      const words = features.filter((feature) => feature !== "sse3");
      if (family === "x86_64" && !isGeneric) words.push(vendor);
      return ["target", name, family, ...words].join(" ");
    });
}

/** An upstream's settings cannot be read, but its tree shows them. */
function hasArchFolders(root: string): boolean {
  if (kindOf(join(root, INDEX_FILE)) !== "file") return true;
  return readdirSync(root).some((name) => ARCHITECTURE_FOLDER.test(name));
}

function describeRoots(config: Config): string {
  const { arch_folder: archFolder = true, tcl, lmod } = config.get("modules").default ?? {};
  const isHierarchical = { tcl: tcl?.hierarchical ?? false, lmod: lmod?.hierarchical ?? true };
  const line = (hierarchy: boolean, arch: boolean, root: string): string =>
    `${hierarchy ? "hierarchy" : "flat"}${arch ? "" : "-without-arch"} ${root}`;
  const roots = (["tcl", "lmod"] as const).flatMap((system) => [
    line(isHierarchical[system], archFolder, moduleRoot(config, "default", system)),
    ...upstreamModuleRoots(config, system).map((root) =>
      line(system === "lmod", hasArchFolders(root), root),
    ),
  ]);
  return `${[`instance ${config.home}`, ...targetLines(), ...roots].join("\n")}\n`;
}

/** The file goes in the instance, or for a user who cannot write there, in their own folder. */
export function recordModuleRoots(config: Config): void {
  const text = describeRoots(config);
  for (const folder of ["$spack/var/spack", "$user_cache_path"]) {
    try {
      writeIfChanged(join(config.expandPath(folder), FILE_NAME), text);
      return;
    } catch (error) {
      if (!hasErrorCode(error, "EACCES", "EROFS", "EPERM")) throw error;
    }
  }
}
