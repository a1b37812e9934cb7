import { join } from "node:path";
import type { DetectedExternal } from "../recipe/behaviour.ts";
import type { RecipeCatalog } from "../recipe/catalog.ts";
import { cacheNameFor, readJsonCache, writeJsonCache } from "./cache-file.ts";
import { findExternals, type DetectingCatalog, type Search } from "./detection/find-externals.ts";
import { ABSENT, stampOf } from "./file-stamp.ts";

/** Marks a recipe that is never built, and is looked for on PATH whenever a solve may need it. */
export const HOST_TOOL_TAG = "host-tool";

/** The host tools that the named packages can depend on, however indirectly. */
export function hostToolsBelow(catalog: RecipeCatalog, names: readonly string[]): string[] {
  const tools = catalog.packagesTagged(HOST_TOOL_TAG);
  if (tools.length === 0) return [];
  const reached = new Set(names);
  for (const name of reached) {
    for (const next of [...catalog.providersOf(name), ...catalog.dependencyNamesOf(name).keys()]) {
      reached.add(next);
    }
  }
  return tools.filter((tool) => reached.has(tool));
}

/** The installations of each tool, in the order of PATH. Kept until a folder on PATH changes. */
export async function findHostTools(
  catalog: DetectingCatalog,
  tools: readonly string[],
  search: Search,
  cacheDirectory: string,
): Promise<Map<string, readonly DetectedExternal[]>> {
  const { PATH = "" } = search.variables;
  const path = join(cacheDirectory, "host-tools", `${cacheNameFor(`${PATH}/path`)}.json`);
  const key = `${PATH} ${PATH.split(":").map(stampOf).join()}`;
  const known = readJsonCache<Record<string, readonly DetectedExternal[]>>(path, key) ?? {};
  const found = await Promise.all(
    tools.map(async (tool) => {
      const entry = `${tool} ${catalog.metadata(tool)?.contentHash}`;
      if (known[entry]?.every(({ prefix }) => stampOf(prefix) !== ABSENT))
        return { tool, externals: known[entry] };
      let rejected = false;
      const detect: DetectingCatalog["detect"] = async (candidates) => {
        const detected = await catalog.detect(candidates);
        rejected = detected.length === 0;
        return detected;
      };
      const externals = await findExternals(
        { metadata: (name) => catalog.metadata(name), detect },
        [tool],
        search,
      );
      // A program can come to be recognised without a change on PATH, as when Python gains a module.
      if (!rejected) writeJsonCache(path, key, Object.assign(known, { [entry]: externals }));
      return { tool, externals };
    }),
  );
  return new Map(found.map(({ tool, externals }) => [tool, externals]));
}
