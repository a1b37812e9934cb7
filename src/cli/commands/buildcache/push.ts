import { isRegistry, type Mirror } from "../../../config/mirrors.ts";
import { mirrorNamed } from "../../../context/mirrors.ts";
import { pushToCache } from "../../../operations/share/push.ts";
import { requireAtMostOne } from "../../../system/require-at-most-one.ts";
import {
  defineCommand,
  type CommandContext,
  type OptionDefinitions,
  type OptionValues,
} from "../../parser/command.ts";

const pushOptions = {
  force: { type: "boolean", short: "f", help: "Replace what the cache already has" },
  unsigned: { type: "boolean", short: "u", help: "Do not sign" },
  signed: { type: "boolean", help: "Sign, even if the mirror says signed: false" },
  key: { type: "string", short: "k", value: "KEY", help: "Sign with this key" },
  "update-index": {
    type: "boolean",
    aliases: ["rebuild-index"],
    help: "Update the index afterwards",
  },
  only: { type: "string", choices: ["package", "dependencies"], help: "Push just this part" },
  "with-build-dependencies": { type: "boolean", help: "Fail if a build tool is not installed" },
  "without-build-dependencies": { type: "boolean", help: "Leave out the build tools" },
  "allow-missing": { type: "boolean", help: "Skip packages that are not installed" },
  private: { type: "boolean", help: "Also push what may not be redistributed" },
  group: { type: "list", value: "NAME", help: "Push this group of the environment" },
  "fail-fast": { type: "boolean", help: "Stop at the first failure" },
  "base-image": {
    type: "string",
    value: "IMAGE",
    help: "In a registry, put the packages on top of this",
  },
  tag: {
    type: "string",
    short: "t",
    value: "TAG",
    help: "In a registry, also tag an image of all the roots",
  },
  jobs: { type: "integer", minimum: 1, short: "j", value: "N", help: "Pack N packages at once" },
} as const satisfies OptionDefinitions;

export type Options = OptionValues<typeof pushOptions>;

function checkOptions({ terminal }: CommandContext, mirror: Mirror, options: Options): void {
  requireAtMostOne(options, ["unsigned", "signed"]);
  requireAtMostOne(options, ["unsigned", "key"]);
  for (const [flag, value] of [
    ["--base-image", options.baseImage],
    ["--tag", options.tag],
  ])
    if (value && !isRegistry(mirror))
      terminal.warn(`${flag} has no effect, as the mirror is not a registry.`);
}

export default defineCommand({
  summary: "Pack installed packages and put them in a build cache",
  aliases: ["create"],
  arguments: "MIRROR [SPEC...]",
  description:
    "MIRROR is a name, a folder or a URL. Without a spec, it pushes the active environment.",
  options: pushOptions,
  examples: [
    "tspack buildcache push --update-index ./cache zlib",
    "tspack -e . buildcache push site-cache",
  ],
  changes: true,
  run({ options, positionals: [target, ...words] }, context) {
    const mirror = mirrorNamed(context, target, "push");
    checkOptions(context, mirror, options);
    return context.interruptible((signal) => pushToCache(context, mirror, words, options, signal));
  },
});
