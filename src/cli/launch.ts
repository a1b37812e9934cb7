/*
 * Starts the bundle with V8's compiled code from the last run of the same command. Compiling it
 * afresh takes longer than most commands do.
 */
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { commandNames } from "./parser/command-names.build-time.ts";

declare const BUILD_ID: string;

type ModuleBody = (
  module: { exports: unknown },
  require: (id: string) => unknown,
  directory: string,
) => void;

const WEEK_IN_MILLISECONDS = 7 * 24 * 3600 * 1000;

const { HOME, XDG_CACHE_HOME } = process.env;
// Per user, never below a shared instance root: V8 runs what it finds there.
const cacheHome = XDG_CACHE_HOME || (HOME && join(HOME, ".cache"));
const cacheDirectory =
  cacheHome && join(cacheHome, "tspack", "code", `${BUILD_ID}-${process.version}-${process.arch}`);
const command = process.argv.slice(2).find((word) => commandNames.includes(word)) ?? "main";
const distDirectory = import.meta.dirname;
const nodeRequire = createRequire(join(distDirectory, "cli.cjs"));
const modules = new Map<string, { exports: unknown }>();
const uncached = new Map<string, Script>();

function readCache(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

function load(id: string): unknown {
  if (!id.startsWith("./")) return nodeRequire(id);
  let module = modules.get(id);
  if (module) return module.exports;
  modules.set(id, (module = { exports: {} }));
  const filename = join(distDirectory, id);
  const cachePath =
    cacheDirectory && join(cacheDirectory, `${command}-${id.slice(2).replaceAll("/", "-")}.v8`);
  const cachedData = cachePath ? readCache(cachePath) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  if (cachePath && (!cachedData || script.cachedDataRejected)) uncached.set(cachePath, script);
  (script.runInThisContext() as ModuleBody)(module, load, distDirectory);
  return module.exports;
}

function removeOldBuilds(current: string): void {
  for (const name of readdirSync(dirname(current))) {
    const path = join(dirname(current), name);
    if (path !== current && Date.now() - statSync(path).mtimeMs > WEEK_IN_MILLISECONDS) {
      rmSync(path, { recursive: true, force: true });
    }
  }
}

// At exit the cache also holds the functions that were compiled along the way.
process.once("exit", (exitCode) => {
  if (!cacheDirectory || exitCode !== 0 || uncached.size === 0) return;
  try {
    // Under sudo HOME may be another user's, who could then neither trust nor remove these files.
    if (HOME && !XDG_CACHE_HOME && statSync(HOME).uid !== process.getuid?.()) return;
    for (const [path, script] of uncached) {
      writeFileAtomic(path, script.createCachedData(), { durable: false, mode: 0o600 });
    }
    removeOldBuilds(cacheDirectory);
  } catch {
    // A cache that cannot be written only costs time.
  }
});

load("./cli.cjs");
