import { admits } from "../../buildcache/mirror-filter.ts";
import { openCache } from "../../buildcache/open-cache.ts";
import { pushPackages } from "../../buildcache/push-packages.ts";
import { stageRoot } from "../../config/locations.ts";
import type { Mirror } from "../../config/mirrors.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import type { Context } from "../context.ts";
import { cacheSettings } from "../parts/buildcache.ts";
import { configOf } from "../parts/config.ts";
import { storeOf } from "../parts/store.ts";
import { imageOptions } from "./image-options.ts";
import { offerSigningKey, signerFor } from "./signing.ts";

/** Pushes a package that has just been built, under its builder's lock. A failure only warns. */
export async function autopush(
  context: Context,
  mirror: Mirror,
  node: ConcreteSpec,
  signal: AbortSignal,
): Promise<void> {
  if (node.external || !admits(mirror, node)) return;
  const { terminal } = context;
  const warn = (error: unknown): void => {
    const hint = (error instanceof TspackError && error.hint) || "";
    terminal.warn(
      `Cannot push ${node.name} to ${mirror.name}. ${messageOf(error)} ${hint}`.trimEnd(),
    );
  };
  try {
    const sign = await signerFor(context, mirror);
    await pushPackages(
      await openCache(mirror, cacheSettings(context, signal), imageOptions(context)),
      {
        nodes: [node],
        roots: [node],
        force: true,
        sign,
        report: ({ status, error }) =>
          status === "failed"
            ? warn(error)
            : terminal.status(`${node.name}: Pushed to build cache: '${mirror.name}'`),
      },
      {
        store: storeOf(context),
        stageRoot: stageRoot(configOf(context)),
        jobs: 1,
        locked: node,
        signal,
      },
    );
    if (sign) await offerSigningKey(context, mirror);
  } catch (error) {
    warn(error);
  }
}
