import { join } from "node:path";
import { miscCacheDirectory } from "../config/locations.ts";
import type { RunEnvironmentSources } from "../store/run-environment.ts";
import { configOf } from "./config.ts";
import { oncePerContext } from "./context.ts";
import { hookInputsOf } from "./hook-inputs.ts";
import { storeOf } from "./store.ts";

/** What `runModifications` reads from, for this session. Recipes are opened only to run a hook. */
export const runEnvironmentSourcesOf = oncePerContext((context): RunEnvironmentSources => {
  const config = configOf(context);
  const store = storeOf(context);
  const { variables } = context;
  let cacheDirectory: string | undefined;
  return {
    store,
    variables,
    inspections: config.get("modules").prefix_inspections ?? {},
    hookInputs: () => hookInputsOf(context),
    cacheDirectory: () => (cacheDirectory ??= join(miscCacheDirectory(config), "tspack")),
    warn: context.reporter.warn,
    async openSession(roots, options = { variables }) {
      const { reposOf } = await import("./repos.ts");
      const repos = await reposOf(context);
      return repos.openSession({ roots, prefixOf: (node) => store.prefixOf(node), ...options });
    },
  };
});
