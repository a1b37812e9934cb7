import { destroyMirror, mirrorToDestroy } from "../../../operations/share/destroy-mirror.ts";
import { namesOf } from "../../../system/names-of.ts";
import { withoutCredentials } from "../../../system/public-url.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Delete the sources and binaries in a mirror",
  options: {
    "mirror-name": { type: "string", short: "m", value: "NAME", help: "The mirror of this name" },
    "mirror-url": { type: "string", value: "URL", help: "The mirror at this URL or path" },
  },
  changes: true,
  async run({ options }, context) {
    const { terminal } = context;
    requireAtMostOne(options, ["mirrorName", "mirrorUrl"]);
    const mirror = mirrorToDestroy(context, options.mirrorName, options.mirrorUrl);
    const kept = await destroyMirror(context, mirror);
    if (kept.length > 0)
      terminal.warn(`Kept what nothing shows to be part of a mirror: ${namesOf(kept)}`);
    terminal.status(`Destroyed the mirror at ${withoutCredentials(mirror.url)}`);
  },
});
