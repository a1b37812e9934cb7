import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import { configuredPaths } from "../../config/locations.ts";
import { packageRoot } from "../../system/package-root.ts";

export const BUNDLED_TEMPLATES = join(packageRoot, "share", "spack", "templates");

/** Best first. Ours go before those of an adopted Spack checkout, which do not quote their text. */
export function templateDirectories(config: Config): string[] {
  const directories = configuredPaths(config, "template_dirs");
  const isCheckout = existsSync(join(config.home, "lib", "spack"));
  const at = isCheckout ? directories.indexOf(join(config.home, "share/spack/templates")) : -1;
  return directories.toSpliced(at < 0 ? directories.length : at, 0, BUNDLED_TEMPLATES);
}
