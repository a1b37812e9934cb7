import type { Config } from "../config/config.ts";
import { installTreeRoot } from "../config/locations.ts";
import { padRoot, type Projections } from "../store/layout.ts";
import { Store } from "../store/store.ts";
import { configOf } from "./config.ts";
import { oncePerContext } from "./context.ts";

/** What `padded_length: true` means: the longest path, less room for the prefix and its files. */
const FULL_PADDING = (process.platform === "darwin" ? 1024 : 4096) - 300;

function projectionsOf(config: Config): Projections {
  const { install_tree: tree, install_hash_length: length } = config.get("config");
  const entries = Object.entries(tree?.projections ?? {}).map(([spec, format]) => {
    // Spack lowers the whole format, so its prefixes are found only by doing the same.
    const expanded = config.expandVariables(format.toLowerCase());
    return [spec, length ? expanded.replaceAll("{hash}", `{hash:${length}}`) : expanded] as const;
  });
  return Object.fromEntries(entries);
}

/** The root of each upstream store, by its name. */
export function upstreamRoots(config: Config): Map<string, string> {
  const roots = new Map<string, string>();
  for (const name of Object.keys(config.get("upstreams"))) {
    const root = config.pathAt(["upstreams", name, "install_tree"]);
    if (root) roots.set(name, root);
  }
  return roots;
}

export const storeOf = oncePerContext((context) => {
  const { reporter } = context;
  const config = configOf(context);
  const settings = config.get("config");
  const unpaddedRoot = installTreeRoot(config);
  const padding = settings.install_tree?.padded_length;
  const root = padRoot(unpaddedRoot, padding === true ? FULL_PADDING : padding || 0);
  return new Store({
    root,
    unpaddedRoot,
    projections: projectionsOf(config),
    upstreams: [...upstreamRoots(config).values()].filter((upstream) => upstream !== root),
    warn: reporter.warn,
    locks: {
      enabled: settings.locks ?? true,
      databaseTimeoutSeconds: settings.db_lock_timeout || undefined,
      prefixTimeoutSeconds: settings.package_lock_timeout || undefined,
      onWait: (message) => reporter.note(message),
    },
  });
});
