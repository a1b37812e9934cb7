import { configuredMirrors, mirrorFromArgument, type Mirror } from "../../config/mirrors.ts";
import { withoutCredentials } from "../../system/download.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { configOf } from "../parts/config.ts";

function chosenMirror(context: Context, name?: string, url?: string): Mirror {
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

export const destroy = defineCommand({
  summary: "Delete the sources and binaries in a mirror",
  options: {
    "mirror-name": { type: "string", short: "m", value: "NAME", help: "The mirror of this name" },
    "mirror-url": { type: "string", value: "URL", help: "The mirror at this URL or path" },
  },
  async run({ options }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["mirror-name", "mirror-url"]);
    const mirror = chosenMirror(context, options["mirror-name"], options["mirror-url"]);
    const shown = withoutCredentials(mirror.url);
    if (!mirror.url.startsWith("/")) {
      throw new TspackError("CANNOT_DESTROY", `tspack cannot delete the mirror at ${shown}.`, {
        hint: "Use the server's own tools.",
      });
    }
    const { destroyMirrorFolder } = await import("../../build/destroy-mirror.ts");
    const kept = destroyMirrorFolder(mirror.url);
    if (kept.length > 0) terminal.warn(`Kept what is no part of a mirror: ${kept.join(", ")}`);
    terminal.status(`Destroyed the mirror at ${shown}`);
  },
});
