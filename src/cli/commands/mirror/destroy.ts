import { configuredMirrors, mirrorFromArgument, type Mirror } from "../../../config/mirrors.ts";
import { networkOptions } from "../../../config/network-options.ts";
import { configOf } from "../../../context/config.ts";
import { withoutCredentials } from "../../../system/download.ts";
import { TspackError, usageError } from "../../../system/errors.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { defineCommand, type CommandContext } from "../../parser/command.ts";

function chosenMirror(context: CommandContext, name?: string, url?: string): Mirror {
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

/** Returns the names of what was kept. */
async function destroyMirror(context: CommandContext, mirror: Mirror): Promise<string[]> {
  const { destroyMirrorBucket, destroyMirrorFolder } =
    await import("../../../build/destroy-mirror.ts");
  if (mirror.url.startsWith("/")) return destroyMirrorFolder(mirror.url);
  if (mirror.url.startsWith("s3://")) {
    const { openBucket } = await import("../../../config/open-bucket.ts");
    const network = networkOptions(configOf(context), context.variables);
    return destroyMirrorBucket(openBucket(mirror, network));
  }
  const message = `tspack cannot delete the mirror at ${withoutCredentials(mirror.url)}.`;
  throw new TspackError("CANNOT_DESTROY", message, {
    hint: "It deletes folders and s3:// mirrors. For this one, use the server's own tools.",
  });
}

export default defineCommand({
  summary: "Delete the sources and binaries in a mirror",
  options: {
    "mirror-name": { type: "string", short: "m", value: "NAME", help: "The mirror of this name" },
    "mirror-url": { type: "string", value: "URL", help: "The mirror at this URL or path" },
  },
  async run({ options }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["mirrorName", "mirrorUrl"]);
    const mirror = chosenMirror(context, options.mirrorName, options.mirrorUrl);
    const kept = await destroyMirror(context, mirror);
    if (kept.length > 0) terminal.warn(`Kept what is no part of a mirror: ${kept.join(", ")}`);
    terminal.status(`Destroyed the mirror at ${withoutCredentials(mirror.url)}`);
  },
});
