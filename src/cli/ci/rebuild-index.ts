import { DESTINATION_MIRROR } from "../../ci/pipeline-variables.ts";
import { isRegistry } from "../../config/mirrors.ts";
import { usageError } from "../../system/errors.ts";
import { updateIndex } from "../buildcache/update-index.ts";
import { defineCommand } from "../command.ts";
import { dispatch } from "../dispatch.ts";
import { requireEnvironment } from "../parts/environment.ts";
import { destinationOf } from "./caches.ts";

export const rebuildIndex = defineCommand({
  summary: `Update the indexes of the mirror ${DESTINATION_MIRROR}`,
  run(_invocation, context) {
    requireEnvironment(context, "ci rebuild-index");
    const mirror = destinationOf(context, "push");
    const manner = context.variables.SPACK_CI_BUILDCACHE_VIEW || "append";
    if (manner !== "append" && manner !== "force")
      throw usageError(`SPACK_CI_BUILDCACHE_VIEW cannot be "${manner}".`, "Give append or force.");
    const words = [
      ...(isRegistry(mirror) ? [] : ["--keys"]),
      ...(mirror.view ? [`--${manner}`] : []),
      DESTINATION_MIRROR,
    ];
    return dispatch(["buildcache", "update-index"], updateIndex, words, context);
  },
});
