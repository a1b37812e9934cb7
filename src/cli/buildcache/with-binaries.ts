import { setMaxListeners } from "node:events";
import { BinaryFinder } from "../../buildcache/binary-finder.ts";
import { withScratchFolder } from "../../buildcache/scratch-folder.ts";
import { stageRoot } from "../../config/locations.ts";
import { binaryMirrors } from "../../config/mirrors.ts";
import { BinarySupply } from "../../install/binary-supply.ts";
import type { Report } from "../../install/executor.ts";
import type { Context } from "../context.ts";
import { cacheSettings, filterProviders } from "../parts/buildcache.ts";
import { configOf } from "../parts/config.ts";
import type { InstallOptions } from "../parts/install.ts";
import { storeOf } from "../parts/store.ts";
import { verifierOf } from "./keyring.ts";

/** Lets `work` install from the configured caches, and stops their downloads when it ends. */
export async function withBinaries<Result>(
  context: Context,
  options: InstallOptions,
  { report, signal }: { readonly report: Report; readonly signal: AbortSignal },
  work: (binaries: BinarySupply) => Promise<Result>,
): Promise<Result> {
  const config = configOf(context);
  const finished = new AbortController();
  const either = AbortSignal.any([signal, finished.signal]);
  setMaxListeners(0, either);
  const mirrors = binaryMirrors(config, "fetch");
  const finder = new BinaryFinder(mirrors, {
    ...cacheSettings(context, either),
    providers: await filterProviders(context, mirrors),
    verifySigned: options.unsigned ? undefined : verifierOf(context),
  });
  return withScratchFolder(stageRoot(config), async (scratch) => {
    const { warn } = context.terminal;
    const binaries = new BinarySupply({
      finder,
      store: storeOf(context),
      options,
      scratch,
      report,
      warn,
    });
    try {
      return await work(binaries);
    } finally {
      finished.abort();
      await binaries.settled();
    }
  });
}
