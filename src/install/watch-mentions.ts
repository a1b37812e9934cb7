import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { SourceBuild } from "../build/build-from-source.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { isSystemPath } from "../shell/system-paths.ts";
import { messageOf } from "../system/errors.ts";

/** Fewer are read sooner than a thread starts. */
const MANY_COPIES = 50;

/** Notes for the ABI check which names of its libraries' headers a build uses, if it has such libraries. */
export function watchMentions(
  {
    node,
    prefix,
    stage,
    log,
    signal,
    warn,
  }: Pick<SourceBuild, "node" | "prefix" | "stage" | "log" | "signal" | "warn">,
  store: StoreReader,
): { readonly copies: string; record(): Promise<void> } | undefined {
  const dependencies = node
    .traverse({ root: false })
    .map((one) => store.prefixOf(one))
    .filter((path) => path !== "" && !isSystemPath(path) && existsSync(join(path, "include")));
  // A developer's build compiles only what has changed.
  if (dependencies.length === 0 || stage.inPlace) return undefined;
  const copies = join(stage.directory, "spack-compiled");
  const isResumed = existsSync(copies);
  mkdirSync(copies, { recursive: true });
  return {
    copies,
    async record() {
      const { length } = existsSync(copies) ? readdirSync(copies) : [];
      // Spack's wrapper, which may serve in a shared store, copies nothing.
      if (length === 0) return;
      const { writeMentions } = await import("../abi/record/write-mentions.ts");
      const write = length < MANY_COPIES ? writeMentions.here : writeMentions.onThread;
      const lacking = `Cannot record which macros ${node.name} used, so fewer upgrades will spare it`;
      try {
        // That file is written just before the recipe's own code runs.
        const started = isResumed ? 0 : statSync(stage.environmentPath).mtimeMs;
        const gap = await write({ name: node.name, prefix, copies, dependencies, started }, signal);
        if (gap) log.note(`${lacking}: ${gap}.`);
      } catch (error) {
        signal.throwIfAborted();
        warn(`${lacking}: ${messageOf(error)}`);
      }
    },
  };
}
