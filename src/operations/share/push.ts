import { setMaxListeners } from "node:events";
import type { PushOutcome } from "../../buildcache/binary-cache.ts";
import { openCache } from "../../buildcache/open-cache.ts";
import { stageRoot } from "../../config/locations.ts";
import type { Mirror } from "../../config/mirrors.ts";
import { cacheSettings } from "../../context/build-caches.ts";
import { configuredJobs } from "../../context/build-site.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { shownUrl } from "../../context/mirrors.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { countOf } from "../../system/count-of.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { imageOptions } from "./image-options.ts";
import { rootsFrom, selectForPush, type PushSelection } from "./select-for-push.ts";
import { offerSigningKey, signerFor, type SigningChoice } from "./signing.ts";

export interface PushOptions extends PushSelection, SigningChoice {
  /** Groups of the active environment. */
  readonly group?: readonly string[];
  readonly allowMissing?: boolean;
  /** Replace what the cache already has. */
  readonly force?: boolean;
  readonly failFast?: boolean;
  readonly updateIndex?: boolean;
  readonly baseImage?: string;
  readonly tag?: string;
  readonly jobs?: number;
}

function pushError(failures: readonly PushOutcome[]): TspackError {
  const lines = failures.map(({ node, error }) => `\n  ${labelOf(node)}: ${messageOf(error)}`);
  const hints = failures.flatMap(({ error }) => (error instanceof TspackError && error.hint) || []);
  const message = `Failed to push ${countOf(failures.length, "spec")}:${lines.join("")}`;
  return new TspackError("PUSH_FAILED", message, { hint: hints[0], cause: failures[0].error });
}

function missingFailures(
  { reporter }: Context,
  missing: readonly ConcreteSpec[],
  options: PushOptions,
): PushOutcome[] {
  if (missing.length > 0 && options.allowMissing) {
    reporter.warn(`These are not installed, and are skipped: ${missing.map(labelOf).join(", ")}.`);
    return [];
  }
  const error = new TspackError("NOT_INSTALLED", "It is not installed.", {
    hint: "Install what is missing, or skip it with --allow-missing.",
  });
  return missing.map((node) => ({ node, status: "failed", error }));
}

export async function pushToCache(
  context: Context,
  mirror: Mirror,
  words: readonly string[],
  options: PushOptions,
  interrupted: AbortSignal,
): Promise<void> {
  const { reporter } = context;
  const roots = await rootsFrom(context, words, options.group);
  const sign = await signerFor(context, mirror, options);
  const { nodes, missing } = await selectForPush(context, roots, mirror, options);
  const failures = missingFailures(context, missing, options);
  if (failures.length > 0 && options.failFast) throw pushError(failures);

  const stop = new AbortController();
  const signal = AbortSignal.any([interrupted, stop.signal]);
  setMaxListeners(0, signal);
  // An image must not be tagged as whole while a part of it is missing.
  const image = {
    baseImage: options.baseImage,
    tag: failures.length === 0 ? options.tag : undefined,
  };
  const cache = await openCache(mirror, cacheSettings(context, signal), {
    ...imageOptions(context),
    ...image,
  });
  reporter.status(`Selected ${countOf(nodes.length, "spec")} to push to ${shownUrl(mirror)}`);
  let [done, present] = [0, 0];
  const report = (outcome: PushOutcome): void => {
    const { node, status, location } = outcome;
    const count = `[${String(++done).padStart(String(nodes.length).length)}/${nodes.length}]`;
    if (status === "present") present++;
    if (status === "pushed")
      reporter.status(`${count} Pushed ${labelOf(node)}${location ? ` to ${location}` : ""}`);
    if (status !== "failed" || signal.aborted) return;
    failures.push(outcome);
    if (options.failFast) stop.abort(pushError(failures));
  };
  const { pushPackages } = await import("../../buildcache/push-packages.ts");
  await pushPackages(
    cache,
    { nodes, roots, force: options.force ?? false, sign, report },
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
    reporter.status(`${which} already in the build cache. Use --force to overwrite.`);
  }
  if (sign) await offerSigningKey(context, mirror, options.key);
  if (options.updateIndex)
    reporter.status(`The index lists ${countOf(await cache.updateIndex(), "spec")}.`);
  if (failures.length > 0) throw pushError(failures);
}
