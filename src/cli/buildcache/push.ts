import { setMaxListeners } from "node:events";
import type { PushOutcome } from "../../buildcache/binary-cache.ts";
import { openCache } from "../../buildcache/open-cache.ts";
import { stageRoot } from "../../config/locations.ts";
import { isRegistry, type Mirror } from "../../config/mirrors.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import { defineCommand, type OptionDefinitions, type OptionValues } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { untilInterrupted } from "../interruption.ts";
import { countOf } from "../package-listing.ts";
import { cacheSettings } from "../parts/buildcache.ts";
import { configOf } from "../parts/config.ts";
import { storeOf } from "../parts/store.ts";
import { configuredJobs } from "../parts/workshop.ts";
import { imageOptions } from "./image-options.ts";
import { mirrorNamed, shownUrl } from "./mirrors.ts";
import { rootsFrom, selectForPush, selectionOptions } from "./select-for-push.ts";
import { offerSigningKey, signerFor } from "./signing.ts";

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
  ...selectionOptions,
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
  jobs: { type: "integer", short: "j", value: "N", help: "Pack N packages at once" },
} as const satisfies OptionDefinitions;

type Options = OptionValues<typeof pushOptions>;

function checkOptions({ terminal }: Context, mirror: Mirror, options: Options): void {
  requireAtMostOne(options, ["unsigned", "signed"]);
  requireAtMostOne(options, ["unsigned", "key"]);
  if (options.jobs === 0) throw usageError("-j must be at least 1.");
  for (const name of isRegistry(mirror) ? [] : (["base-image", "tag"] as const)) {
    if (options[name]) terminal.warn(`--${name} has no effect, as the mirror is not a registry.`);
  }
}

function pushError(failures: readonly PushOutcome[]): TspackError {
  const lines = failures.map(({ node, error }) => `\n  ${labelOf(node)}: ${messageOf(error)}`);
  const hints = failures.flatMap(({ error }) => (error instanceof TspackError && error.hint) || []);
  const message = `Failed to push ${countOf(failures.length, "spec")}:${lines.join("")}`;
  return new TspackError("PUSH_FAILED", message, { hint: hints[0], cause: failures[0].error });
}

function missingFailures(
  { terminal }: Context,
  missing: readonly ConcreteSpec[],
  options: Options,
): PushOutcome[] {
  if (missing.length > 0 && options["allow-missing"]) {
    terminal.warn(`These are not installed, and are skipped: ${missing.map(labelOf).join(", ")}.`);
    return [];
  }
  const error = new TspackError("NOT_INSTALLED", "It is not installed.", {
    hint: "Install what is missing, or skip it with --allow-missing.",
  });
  return missing.map((node) => ({ node, status: "failed", error }));
}

async function pushTo(
  context: Context,
  mirror: Mirror,
  words: readonly string[],
  options: Options,
  interrupted: AbortSignal,
): Promise<void> {
  const { terminal } = context;
  const roots = await rootsFrom(context, words, options.group);
  const sign = await signerFor(context, mirror, options);
  const { nodes, missing } = await selectForPush(context, roots, mirror, options);
  const failures = missingFailures(context, missing, options);
  if (failures.length > 0 && options["fail-fast"]) throw pushError(failures);

  const stop = new AbortController();
  const signal = AbortSignal.any([interrupted, stop.signal]);
  setMaxListeners(0, signal);
  // An image must not be tagged as whole while a part of it is missing.
  const image = {
    baseImage: options["base-image"],
    tag: failures.length === 0 ? options.tag : undefined,
  };
  const cache = await openCache(mirror, cacheSettings(context, signal), {
    ...imageOptions(context),
    ...image,
  });
  terminal.status(`Selected ${countOf(nodes.length, "spec")} to push to ${shownUrl(mirror)}`);
  let [done, present] = [0, 0];
  const report = (outcome: PushOutcome): void => {
    const { node, status, location } = outcome;
    const count = `[${String(++done).padStart(String(nodes.length).length)}/${nodes.length}]`;
    if (status === "present") present++;
    if (status === "pushed")
      terminal.status(`${count} Pushed ${labelOf(node)}${location ? ` to ${location}` : ""}`);
    if (status !== "failed" || signal.aborted) return;
    failures.push(outcome);
    if (options["fail-fast"]) stop.abort(pushError(failures));
  };
  const { pushPackages } = await import("../../buildcache/push-packages.ts");
  await pushPackages(
    cache,
    { nodes, roots, force: options.force, sign, report },
    {
      store: storeOf(context),
      stageRoot: stageRoot(configOf(context)),
      jobs: options.jobs ?? configuredJobs(context),
      signal,
    },
  );
  signal.throwIfAborted();
  if (present > 0) {
    const which =
      present === nodes.length
        ? "All specs are"
        : `${countOf(present, "spec")} ${present === 1 ? "is" : "are"}`;
    terminal.status(`${which} already in the build cache. Use --force to overwrite.`);
  }
  if (sign) await offerSigningKey(context, mirror, options.key);
  if (options["update-index"])
    terminal.status(`The index lists ${countOf(await cache.updateIndex(), "spec")}.`);
  if (failures.length > 0) throw pushError(failures);
}

export const push = defineCommand({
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
  run({ options, positionals: [target, ...words] }, context) {
    const mirror = mirrorNamed(context, target, "push");
    checkOptions(context, mirror, options);
    return untilInterrupted((signal) => pushTo(context, mirror, words, options, signal));
  },
});
