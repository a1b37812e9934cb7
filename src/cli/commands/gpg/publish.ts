import { resolve } from "node:path";
import { publishKeys } from "../../../buildcache/cache-keys.ts";
import { describeKey } from "../../../buildcache/trust/keys.ts";
import { keyringOf } from "../../../context/keyring.ts";
import { mirrorNamed, shownUrl, storageOf } from "../../../context/mirrors.ts";
import { chosenKeys } from "../../../operations/share/keys.ts";
import { usageError } from "../../../system/errors.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Offer public keys in a build cache: those named, or else all",
  arguments: "[KEY...]",
  options: {
    directory: { type: "string", short: "d", value: "FOLDER", help: "The cache in this folder" },
    "mirror-name": { type: "string", short: "m", value: "NAME", help: "The mirror of this name" },
    "mirror-url": { type: "string", value: "URL", help: "The cache at this URL" },
    "update-index": {
      type: "boolean",
      aliases: ["rebuild-index"],
      help: "Index the keys, as is always done",
    },
  },
  changes: true,
  async run({ options, positionals }, context) {
    requireAtMostOne(options, ["directory", "mirrorName", "mirrorUrl"]);
    const folder = options.directory && resolve(context.workingDirectory, options.directory);
    const target = folder ?? options.mirrorName ?? options.mirrorUrl;
    if (!target)
      throw usageError(
        "No build cache is named.",
        "Give --directory, --mirror-name or --mirror-url.",
      );
    const mirror = mirrorNamed(context, target, "push");
    const keys = chosenKeys(await (await keyringOf(context)).trusted(), positionals, "trusted");
    await publishKeys(await storageOf(context, mirror), keys, context.terminal.warn);
    for (const key of keys)
      context.terminal.status(`Published ${describeKey(key)} in ${shownUrl(mirror)}`);
  },
});
