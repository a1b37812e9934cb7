import { DESTINATION_MIRROR } from "../../../ci/pipeline-variables.ts";
import { isRegistry } from "../../../config/mirrors.ts";
import { requireEnvironment } from "../../../context/environment.ts";
import { destinationOf } from "../../../operations/ci/caches.ts";
import { updateIndex } from "../../../operations/share/update-index.ts";
import { usageError } from "../../../system/errors.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: `Update the indexes of the mirror ${DESTINATION_MIRROR}`,
  changes: true,
  run(_invocation, context) {
    requireEnvironment(context, "ci rebuild-index");
    const mirror = destinationOf(context, "push");
    const manner = context.variables.SPACK_CI_BUILDCACHE_VIEW || "append";
    if (manner !== "append" && manner !== "force")
      throw usageError(`SPACK_CI_BUILDCACHE_VIEW cannot be "${manner}".`, "Give append or force.");
    return updateIndex(context, DESTINATION_MIRROR, [], {
      keys: !isRegistry(mirror),
      [manner]: Boolean(mirror.view),
    });
  },
});
