import { join } from "node:path";
import { miscCacheDirectory } from "../config/locations.ts";
import type { RunEnvironmentSources } from "../store/run-environment.ts";
import { configOf } from "./config.ts";
import { oncePerContext } from "./context.ts";
import { storeOf } from "./store.ts";

/** What `runModifications` reads from. Recipes are opened only if a package has no record. */
export const runEnvironmentSourcesOf = oncePerContext((context): RunEnvironmentSources => {
  const config = configOf(context);
  const store = storeOf(context);
  return {
    store,
    inspections: config.get("modules").prefix_inspections ?? {},
    cacheDirectory: () => join(miscCacheDirectory(config), "tspack"),
    warn: context.reporter.warn,
    async openSession(roots) {
      const { reposOf } = await import("./repos.ts");
      const { variables } = context;
      const repos = await reposOf(context);
      return repos.openSession({ roots, variables, prefixOf: (node) => store.prefixOf(node) });
    },
  };
});
