import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { SourceBuild } from "../build/build-from-source.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { isSystemPath } from "../shell/system-paths.ts";
import { messageOf } from "../system/errors.ts";

/** Fewer sources are read sooner than a thread starts. */
const MANY_SOURCES = 20;

/** Notes for the ABI check which names of its libraries' headers a build uses, if it has such libraries. */
export function watchMentions(
  {
    node,
    prefix,
    stage,
    signal,
    warn,
  }: Pick<SourceBuild, "node" | "prefix" | "stage" | "signal" | "warn">,
  store: StoreReader,
): { readonly copies: string; record(): Promise<void> } | undefined {
  const dependencies = node
    .traverse({ root: false })
    .map((one) => store.prefixOf(one))
    .filter((path) => path !== "" && !isSystemPath(path) && existsSync(join(path, "include")));
  // A developer's build compiles only what has changed.
  if (dependencies.length === 0 || stage.inPlace) return undefined;
  const copies = join(stage.directory, "spack-compiled");
  mkdirSync(copies, { recursive: true });
  return {
    copies,
    async record() {
      const { length } = existsSync(copies) ? readdirSync(copies) : [];
      // Spack's wrapper, which may serve in a shared store, copies nothing.
      if (length === 0) return;
      const { recordMentionedNames: job } = await import("../abi/headers/mentioned-names.ts");
      const write = length < MANY_SOURCES ? job.here : job.onThread;
      await write({ prefix, copies, dependencies }, signal).catch((error: unknown) => {
        signal.throwIfAborted();
        warn(
          `Cannot record which macros ${node.name} used, so fewer upgrades will spare it: ${messageOf(error)}`,
        );
      });
    },
  };
}
