import type { ImageOptions } from "../../buildcache/oci/oci-cache.ts";
import { configuredMirrors } from "../../config/mirrors.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";

/** What every push to a registry needs to make images that run. */
export function imageOptions(context: Context): ImageOptions {
  return {
    otherMirrors: configuredMirrors(configOf(context), "fetch"),
    async runModifications(roots) {
      const { runModifications } = await import("../../store/run-environment.ts");
      // An image is for others, so no hook sees this session.
      return runModifications(roots, { ...runEnvironmentSourcesOf(context), variables: undefined });
    },
    onTagged: (image) => context.reporter.status(`Tagged ${image}`),
  };
}
