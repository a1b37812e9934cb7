import { destroyMirrorBucket, destroyMirrorFolder } from "../../build/destroy-mirror.ts";
import { configuredMirrors, mirrorFromArgument, type Mirror } from "../../config/mirrors.ts";
import { networkOptions } from "../../config/network-options.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { withoutCredentials } from "../../system/public-url.ts";

export function mirrorToDestroy(context: Context, name?: string, url?: string): Mirror {
  const config = configOf(context);
  if (url) {
    const place = url.includes("/") ? url : `./${url}`;
    return mirrorFromArgument(config, place, "push", context.workingDirectory);
  }
  if (!name) throw usageError("Which mirror?", "Give --mirror-name or --mirror-url.");
  const named = configuredMirrors(config, "push").find((mirror) => mirror.name === name);
  if (named) return named;
  throw new TspackError("UNKNOWN_MIRROR", `No mirror is named "${name}".`, {
    hint: "`tspack mirror list` shows the names. For a folder, use --mirror-url.",
  });
}

/** Returns the files that were kept. */
export async function destroyMirror(context: Context, mirror: Mirror): Promise<string[]> {
  if (mirror.url.startsWith("/")) return destroyMirrorFolder(mirror.url);
  if (mirror.url.startsWith("s3://")) {
    const { openBucket } = await import("../../config/open-bucket.ts");
    const network = networkOptions(configOf(context), context.variables);
    return destroyMirrorBucket(openBucket(mirror, network));
  }
  const message = `tspack cannot delete the mirror at ${withoutCredentials(mirror.url)}.`;
  throw new TspackError("CANNOT_DESTROY", message, {
    hint: "It deletes folders and s3:// mirrors. For this one, use the server's own tools.",
  });
}
