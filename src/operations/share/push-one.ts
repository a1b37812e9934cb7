import type { PushOutcome } from "../../buildcache/binary-cache.ts";
import { openCache } from "../../buildcache/open-cache.ts";
import { pushPackages } from "../../buildcache/push-packages.ts";
import { stageRoot } from "../../config/locations.ts";
import type { Mirror } from "../../config/mirrors.ts";
import { cacheSettings } from "../../context/build-caches.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { imageOptions } from "./image-options.ts";
import { offerSigningKey, signerFor, type SigningChoice } from "./signing.ts";

export interface SinglePush extends SigningChoice {
  readonly signal: AbortSignal;
  /** The caller holds the package's lock. */
  readonly isLocked?: boolean;
}

/** Pushes a package that has just been built, replacing what the cache has. */
export async function pushOne(
  context: Context,
  mirror: Mirror,
  node: ConcreteSpec,
  { signal, isLocked, ...signing }: SinglePush,
): Promise<void> {
  const sign = await signerFor(context, mirror, signing);
  const outcomes: PushOutcome[] = [];
  await pushPackages(
    await openCache(mirror, cacheSettings(context, signal), imageOptions(context)),
    { nodes: [node], roots: [node], force: true, sign, report: (one) => outcomes.push(one) },
    {
      store: storeOf(context),
      stageRoot: stageRoot(configOf(context)),
      jobs: 1,
      locked: isLocked ? node : undefined,
      signal,
    },
  );
  for (const { status, error } of outcomes) if (status === "failed") throw error;
  context.reporter.status(`${node.name}: Pushed to build cache: '${mirror.name}'`);
  if (sign) await offerSigningKey(context, mirror);
}
