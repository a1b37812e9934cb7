import type { Config } from "../config/config.ts";
import type { ModuleSystemName } from "./module-system.ts";

/** One kind of module file in one set. */
export interface ModuleChoice {
  readonly set: string;
  readonly system: ModuleSystemName;
}

export function moduleSetNames(config: Config): string[] {
  return Object.keys(config.get("modules")).filter((key) => key !== "prefix_inspections");
}

/** The modules that an install writes and an uninstall removes. */
export function enabledModules(config: Config): ModuleChoice[] {
  return moduleSetNames(config).flatMap((set) =>
    [...new Set(config.get("modules")[set]?.enable)].map((system) => ({ set, system })),
  );
}
