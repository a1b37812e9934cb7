import { join } from "node:path";
import type { DetectedExternal } from "../recipe/behaviour.ts";
import type { RecipeCatalog } from "../recipe/catalog.ts";
import { cacheNameFor, readJsonCache, writeJsonCache } from "../system/cache-file.ts";
import { findExternals, type DetectingCatalog, type Search } from "./detection/find-externals.ts";
import { stampOf, type FileStamp } from "./file-stamp.ts";
import { fingerprints } from "./fingerprints.build-time.ts";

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

interface Detection {
  readonly externals: readonly DetectedExternal[];
  /** Of the programs that were examined. An upgrade may replace one behind its link on PATH. */
  readonly stamps: Readonly<Record<string, FileStamp>>;
}

/** The installations of each tool, in the order of PATH. Kept until PATH or a program changes. */
export async function findHostTools(
  catalog: DetectingCatalog,
  tools: readonly string[],
  search: Search,
  cacheDirectory: string,
): Promise<Map<string, readonly DetectedExternal[]>> {
  const { PATH = "" } = search.variables;
  const path = join(cacheDirectory, "host-tools", `${cacheNameFor(PATH)}.json`);
  const key = `${fingerprints.typescript} ${fingerprints.python} ${PATH} ${PATH.split(":").map(stampOf).join()}`;
  const known = readJsonCache<Record<string, Detection | undefined>>(path, key) ?? {};
  const found = await Promise.all(
    tools.map(async (tool) => {
      const entry = `${tool} ${catalog.metadata(tool)?.contentHash}`;
      const { externals: stored, stamps = {} } = known[entry] ?? {};
      if (stored && Object.entries(stamps).every(([file, stamp]) => stampOf(file) === stamp))
        return { tool, externals: stored };
      const programs: Record<string, FileStamp> = {};
      let rejected = false;
      const detect: DetectingCatalog["detect"] = async (candidates) => {
        for (const file of [...candidates.values()].flat()) programs[file] = stampOf(file);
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
      if (!rejected) {
        known[entry] = { externals, stamps: programs };
        writeJsonCache(path, key, known);
      }
      return { tool, externals };
    }),
  );
  return new Map(found.map(({ tool, externals }) => [tool, externals]));
}
