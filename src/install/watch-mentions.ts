import { existsSync, mkdirSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import type { BuildServices } from "../build/build-environment.ts";
import type { SourceBuild } from "../build/build-from-source.ts";
import { recipeIfReadable } from "../repo/recipe-if-readable.ts";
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
  { store, repositories }: Pick<BuildServices, "store" | "repositories">,
): { readonly copies: string; record(): Promise<void> } | undefined {
  const dependencies = node
    .traverse({ root: false })
    .map((one) => store.prefixOf(one))
    .filter((path) => path !== "" && !isSystemPath(path) && existsSync(join(path, "include")));
  // A developer's build compiles only what has changed.
  if (dependencies.length === 0 || stage.inPlace) return undefined;
  const folder = join(stage.directory, "spack-compiled");
  const isResumed = existsSync(folder);
  mkdirSync(folder, { recursive: true });
  // The wrapper compares this with its working directory, which has no links.
  const copies = realpathSync(folder);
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
        const recipes = recipeIfReadable(repositories, node)?.files ?? [];
        const providers = node
          .traverse()
          .flatMap(({ edges }) => edges)
          .flatMap(({ spec, virtuals }) => virtuals.map((one) => [one, spec.name] as const));
        const gap = await write(
          { name: node.name, prefix, copies, dependencies, started, recipes, providers },
          signal,
        );
        if (gap) log.note(`${lacking}: ${gap}.`);
      } catch (error) {
        signal.throwIfAborted();
        warn(`${lacking}: ${messageOf(error)}`);
      }
    },
  };
}
